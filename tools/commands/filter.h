/* What the commands that filter stdin to stdout share. They pass on whatever has arrived, without
 * waiting for a full buffer, so a live source is not held up. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"
#include "nodes/base/maths/cf32.h"

enum {
    FL_FILTER_SAMPLES = 8192, /* as much as a pipe holds */
};

/* Waits for some bytes. At the end of the input, *got is 0. */
bool fl_filter_read(void *bytes, size_t room, size_t *got, fl_error *error);
bool fl_filter_write(const void *bytes, size_t count, fl_error *error);

/* Takes up to FL_FILTER_SAMPLES finite samples, which it may overwrite. */
typedef bool fl_sample_sink(void *context, fl_cf32 *samples, size_t count, fl_error *error);

/* Hands cf32 to the sink until the input ends. Fails as bad input at NaN or infinity, or at an end
 * inside a sample, after handing over every sample before the fault. */
bool fl_filter_read_samples(fl_sample_sink *sink, void *context, fl_error *error);
