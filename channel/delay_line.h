/* A delay of a whole number of samples, which starts full of zeros. */
#pragma once

#include <stddef.h>

#include "nodes/base/maths/cf32.h"

typedef struct {
    fl_cf32 *ring;
    size_t length, oldest;
} fl_delay_line;

fl_delay_line fl_delay_line_of(size_t delay_samples);
void fl_delay_line_release(fl_delay_line *line);

void fl_delay_line_pass(fl_delay_line *line, fl_cf32 *samples, size_t count);
