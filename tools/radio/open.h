/* From what a user writes after --from or --to, to a source or a sink. docs/radios.md lists the
 * forms. The text must outlive the result. */
#pragma once

#include "tools/radio/stream.h"

/* The format is for raw samples; NULL leaves it to the file's ending. */
fl_source *fl_source_open(fl_edge *edge, const char *text, const char *format, fl_error *error);

typedef struct {
    const fl_source *source; /* is never overwritten, and hands on its metadata */
    double sample_rate_hz;
    bool insecure; /* it may listen beyond this host */
} fl_sink_options;

fl_sink *fl_sink_open(fl_edge *edge, const char *text, const fl_sink_options *options,
                      fl_error *error);
