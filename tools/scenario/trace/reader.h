/* One pass over a trace's rows. */
#pragma once

#include "tools/scenario/trace/source.h"

/* Set the first three fields, and zero the rest. */
typedef struct {
    const fl_trace_source *source;
    const Fadelink__Link *link;
    bool month_first;

    Fadelink__Trace *trace; /* the caller's to free, even on failure */
    fl_clock clock;
    fl_decimals decimals;
    size_t line; /* of the row in hand, and so of a failure; 0 for the table as a whole */
    size_t rows, gaps, first_gap_line;
    bool too_long;     /* it failed only for lasting past the limit */
    size_t blank_line; /* the first that lies between rows, or 0 */
} fl_trace_reader;

/* The message has no place. */
bool fl_trace_reader_run(fl_trace_reader *reader, fl_error *error);
