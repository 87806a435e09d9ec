/* A suite's results on stdout: a line for each scenario, with the reasons beneath any that did not
 * simply pass. */
#pragma once

#include "tools/score/summary/page.h"
#include "tools/suite/suite.h"

typedef struct {
    fl_page page;
    int path_columns;
} fl_listing_style;

fl_listing_style fl_listing_style_of(char *const *paths);

void fl_list_entry(const fl_listing_style *style, const fl_suite_entry *entry);
void fl_list_totals(const fl_listing_style *style, const fl_suite *suite);
