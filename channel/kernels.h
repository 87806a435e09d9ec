/* The loops that touch every sample of the channel. There is one table of them for each instruction
 * set, and all give the same bits. No array needs any alignment, and none may overlap another. */
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "nodes/base/cpu.h"
#include "nodes/base/maths/cf32.h"
#include "nodes/base/time/taps.h"
#include "nodes/base/time/timeline.h"

/* The channel works on at most this many samples at once, which keeps them in the first cache. */
#define FL_CHANNEL_BLOCK 512

#define FL_SPLINE_TERMS 6
#define FL_SPLINE_GROUP 16
#define FL_FILTER_OUTPUTS 64

/* A stretch of output samples within which no setting starts a new segment. */
typedef struct {
    uint64_t first;
    size_t count;
} fl_sample_span;

typedef struct {
    void (*fill)(fl_cf32 *out, fl_cf32 value, size_t count);

    /* out *= factors */
    void (*multiply)(fl_cf32 *out, const fl_cf32 *factors, size_t count);

    /* out += scale * terms */
    void (*add_scaled)(fl_cf32 *out, const fl_cf32 *terms, float scale, size_t count);

    /* out += a * b */
    void (*add_products)(fl_cf32 *out, const fl_cf32 *a, const fl_cf32 *b, size_t count);

    /* The sum of the squared magnitudes. */
    double (*energy)(const fl_cf32 *values, size_t count);

    /* The real factors 10^(-dB / 20) along a segment in decibels. */
    void (*attenuations)(fl_cf32 *out, fl_segment db, fl_sample_span span);

    /* Points of the unit circle, at phases in 2^-32 of a turn. */
    void (*phasors)(fl_cf32 *out, const uint32_t *phases, size_t count);

    /* A polynomial, lowest term first, at position, position + step and so on, in 2^-64. The count
     * is rounded up to a multiple of FL_SPLINE_GROUP, so out needs that much room. */
    void (*polynomial)(fl_cf32 *out, const fl_cf32 *terms, uint64_t position, uint64_t step,
                       size_t count);

    /* FL_FILTER_OUTPUTS outputs of a symmetric filter whose centre is taps[0]. It reads from
     * in[-reach] to in[FL_FILTER_OUTPUTS - 1 + reach]. */
    void (*filter)(fl_cf32 *out, const fl_cf32 *in, const float *taps, size_t reach);

    /* out[i] is the sum of taps[k] * in[i - k], over FL_TAP_LENGTH taps. */
    void (*convolve)(fl_cf32 *out, const fl_cf32 *in, const float *taps, size_t count);
} fl_channel_kernels;

FL_DECLARE_KERNELS(fl_channel_kernels)

/* The fractional part of a number in 2^-64, for accumulators that wrap and never round. */
static inline uint64_t fl_fixed_fraction(double x)
{
    return (uint64_t)(int64_t)((x - rint(x)) * 0x1p63) << 1;
}
