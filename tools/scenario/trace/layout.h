/* Works out how a table is laid out: its delimiter, its header if any, and where the data starts.
 */
#pragma once

#include "tools/scenario/trace/table.h"

/* What the scenario says of the table. */
typedef struct {
    const char *value_name, *time_name; /* NULL unless a column is given by name */
    const char *setting_name;
    bool has_time;
} fl_layout_hints;

typedef struct {
    fl_table data; /* at the first row after the header */
    size_t width;
    fl_row header; /* of no cells if there is none */
} fl_layout;

void fl_layout_find(const char *text, const fl_layout_hints *hints, fl_layout *layout);
