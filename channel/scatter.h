/* The scattered part of one path's gain: a circular Gaussian process of unit power.
 *
 * It is a fixed curve, a quintic B-spline over knots of filtered white noise, and the Doppler is
 * only the speed at which the samples travel along it. So the Doppler can change at any sample, or
 * stop, and the gain stays continuous. */
#pragma once

#include "channel/doppler_filter.h"
#include "channel/kernels.h"
#include "nodes/base/maths/random.h"

typedef struct {
    fl_simd simd;
    fl_random random;
    const fl_doppler_filter *filter;
    uint64_t knot, position; /* the place on the curve: a knot, and the way to the next in 2^-64 */
    uint64_t knots_first, knots_end;
    fl_cf32 knots[FL_FILTER_OUTPUTS];
} fl_scatter;

/* Paths with different numbers, from 0 to 255, are independent. The filter must outlive this. */
fl_scatter fl_scatter_of(fl_simd simd, uint64_t seed, unsigned path,
                         const fl_doppler_filter *filter);

/* Goes on from the same place, on the curve that another filter makes of the same noise. */
void fl_scatter_use(fl_scatter *scatter, const fl_doppler_filter *filter);

/* Travels on for some samples, at a Doppler below a quarter of a cycle per sample. Unless it is
 * NULL, out receives direct + scale * the process, and needs room for FL_SPLINE_GROUP more. */
void fl_scatter_travel(fl_scatter *scatter, double cycles_per_sample, float direct, float scale,
                       fl_cf32 *out, size_t count);
