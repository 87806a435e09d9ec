/* A trace's file, opened: its text and layout, and which columns the scenario means. */
#pragma once

#include "tools/scenario/rows.h"
#include "tools/scenario/trace/clock.h"
#include "tools/scenario/trace/layout.h"

#define FL_NO_COLUMN SIZE_MAX

typedef struct {
    char *path, *text;
    const char *name; /* as the scenario gives it */
    fl_key key;       /* of the setting */
    fl_warnings *warnings;
    fl_layout layout;
    size_t rows; /* the lines below the header that are not empty */
    size_t value_column;
    size_t time_column; /* FL_NO_COLUMN if the rows come at a fixed interval */
    size_t date_column; /* FL_NO_COLUMN unless the date stands apart from the time */

    fl_cell value_unit; /* of bare numbers; empty for the setting's own */
    const fl_time_unit *time_unit;
    double interval_s, speed;
    char decimal_mark; /* 0 if it is not declared */
    bool order_is_declared, month_first, encoding_is_guessed;
} fl_trace_source;

/* The source starts zeroed. Close it even on failure. */
bool fl_trace_source_open(fl_trace_source *source, const fl_loader *loader, const fl_form *entry,
                          fl_error *error);
void fl_trace_source_close(fl_trace_source *source);
