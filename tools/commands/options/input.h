/* How the commands that take samples from outside, impair and rx --from, open them and load the
 * scenario to go with them. */
#pragma once

#include "tools/commands/options/scenario.h"
#include "tools/radio/stream.h"

/* Rows for a command's table of options, to follow its own for --from. */
/* clang-format off */
#define FL_INPUT_OPTIONS                                                                           \
    {"format", "FORMAT", "of raw samples: cf32, ci16, ci8, cu8... (default: by the file's ending)"}, \
    {"rate", "RATE", "samples a second, such as 23.04MHz (default: the recording's or scenario's)"}, \
    {"start", "N", "pass over the first N samples"},                                               \
    {"samples", "N", "stop after N samples"}
/* clang-format on */

typedef struct {
    fl_edge edge;
    fl_source *source;
    fl_scenario *scenario; /* lasts for ever, and expects nothing */
    uint64_t first_sample, most_samples;
} fl_input;

/* Without a SCENARIO among the arguments, a recording's own settings take its place. The source is
 * not yet moved to the first sample. Close the input even on failure, and after any sink. */
bool fl_input_open(fl_input *input, const fl_arguments *arguments, fl_error *error);
void fl_input_close(fl_input *input);
