/* What the versions of the Gaussian kernel share. Private to random.c and gaussian_x86.c.
 *
 * Philox's key is the seed, and its counter is (index's low half, high half, part, stream). Block
 * n of a stream, at part 0, gives sample 2n from its first two words and 2n + 1 from the others. */
#pragma once

#include <math.h>

#include "nodes/base/maths/fast_maths.h"
#include "nodes/base/maths/random.h"

/* Kernels make whole batches, which start at multiples of this many samples. */
#define FL_GAUSSIAN_BATCH 64

typedef void fl_gaussian_kernel(fl_random random, uint64_t first, fl_cf32 *samples, size_t batches);

#ifdef FL_X86
fl_gaussian_kernel fl_gaussian_avx2, fl_gaussian_avx512;
#endif

/* One batch by Box and Muller's method: the power is -ln u, and the angle is uniform. The least u
 * is 2^-32, so each part reaches sqrt(64 ln 2) = 6.66 standard deviations. */
FL_INLINE void fl_box_muller(const uint32_t *restrict words, fl_cf32 *restrict samples)
{
    /* Short loops let the CPU overlap their iterations, which one long chain would not. */
    float powers[FL_GAUSSIAN_BATCH];
    uint32_t phases[FL_GAUSSIAN_BATCH];
    for (size_t i = 0; i < FL_GAUSSIAN_BATCH; i++) {
        powers[i] = 0 - fl_fast_log(((float)(int32_t)(words[2 * i] >> 1) + 0.5F) * 0x1p-31F);
        phases[i] = words[2 * i + 1];
    }
    for (size_t i = 0; i < FL_GAUSSIAN_BATCH; i++) {
        const float radius = sqrtf(powers[i]);
        const fl_cf32 direction = fl_fast_phasor(phases[i]);
        samples[i].re = radius * direction.re;
        samples[i].im = radius * direction.im;
    }
}
