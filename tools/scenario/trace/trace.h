/* Traces: a column of a table, as a logger or a spreadsheet saved it, that drives one setting. */
#pragma once

#include "tools/scenario/rows.h"

/* Reads the trace that a timeline entry describes, and gives the event its setting and trace. Its
 * rows are added to the count of all traces' rows, which has a limit. */
bool fl_trace_load(const fl_loader *loader, const fl_form *entry, size_t *rows, fl_event *event,
                   fl_error *error);

/* Only adds to the count. It passes over a pipe, which cannot be read twice. */
bool fl_trace_count(const fl_loader *loader, const fl_form *entry, size_t *rows, fl_error *error);

/* Writes a table that loads as exactly this trace, given only its `file` and `sets`. */
void fl_trace_write(const fl_scenario *scenario, const fl_event *event, FILE *file);

typedef struct {
    char text[40];
} fl_trace_name;

/* The name under which this event's trace is saved: trace-1.csv for the first, and so on. */
fl_trace_name fl_trace_saved_name(const fl_scenario *scenario, size_t event_index);
