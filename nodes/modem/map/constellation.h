/* A set of points of unit mean energy, indexed by label. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "nodes/base/cpu.h"
#include "nodes/base/maths/cf32.h"

enum {
    FL_MAX_LABEL_BITS = 8,
};

typedef struct {
    unsigned label_bits;
    unsigned symmetry; /* a turn by 1/symmetry carries the points onto each other */
    float spacing;     /* the least distance between two points */
    fl_simd simd;      /* of the kernels that work on it */
    fl_cf32 points[1 << FL_MAX_LABEL_BITS];
} fl_constellation;

static inline void fl_map(const fl_constellation *constellation, const uint8_t *restrict labels,
                          size_t count, fl_cf32 *restrict symbols)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        symbols[i] = constellation->points[labels[i]];
}
