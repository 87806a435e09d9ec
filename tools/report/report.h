/* report.html: the page that shows a folder of results, or compares several. It is made from their
 * files alone, in memory that does not grow with the length of a run. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"

typedef struct {
    const char *const *folders;
    size_t folder_count;
    double from_s, to_s; /* The charts and lists cover the frames that start in [from_s, to_s). */
} fl_report_request;

/* The path "-" is stdout. */
bool fl_report_write(const fl_report_request *request, const char *path, fl_error *error);

/* The whole of one run, as report.html in its folder. */
bool fl_report_write_in(const char *folder, fl_error *error);
