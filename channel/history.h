/* The latest samples of a stream in one piece of memory, so that a filter can read back through
 * them. It starts full of zeros. */
#pragma once

#include <stddef.h>

#include "nodes/base/maths/cf32.h"

typedef struct {
    fl_cf32 *samples;
    size_t depth, end, capacity;
} fl_history;

fl_history fl_history_of(size_t depth);
void fl_history_release(fl_history *history);

/* Adds up to FL_CHANNEL_BLOCK samples, and returns the copy of the first. The depth of older ones
 * lies before it. */
const fl_cf32 *fl_history_add(fl_history *history, const fl_cf32 *samples, size_t count);
