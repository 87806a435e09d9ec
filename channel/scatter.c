#include "channel/scatter.h"

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"

/* Each path has a stretch of the fading stream to itself. */
#define PATH_SHIFT 56

/* Row k weighs six knots in a row into 120 times the coefficient of x^k. */
static const float quintic_b_spline[FL_SPLINE_TERMS][FL_SPLINE_TERMS] = {
    {1, 26, 66, 26, 1, 0},    {-5, -50, 0, 50, 5, 0},  {10, 20, -60, 20, 10, 0},
    {-10, 20, 0, -20, 10, 0}, {5, -20, 30, -20, 5, 0}, {-1, 5, -10, 10, -5, 1},
};

fl_scatter fl_scatter_of(fl_simd simd, uint64_t seed, unsigned path,
                         const fl_doppler_filter *filter)
{
    return (fl_scatter){.simd = simd,
                        .random = {seed, FL_STREAM_FADING},
                        .filter = filter,
                        .knot = (uint64_t)path << PATH_SHIFT};
}

void fl_scatter_use(fl_scatter *scatter, const fl_doppler_filter *filter)
{
    if (filter != scatter->filter)
        scatter->knots_end = 0;
    scatter->filter = filter;
}

/* The six knots that shape the present piece. A knot depends on nothing but its number. */
static const fl_cf32 *nearby_knots(fl_scatter *scatter)
{
    if (scatter->knot + FL_SPLINE_TERMS > scatter->knots_end) {
        fl_cf32 white[FL_FILTER_OUTPUTS + 2 * FL_DOPPLER_REACH];
        fl_random_gaussian_with(scatter->simd, scatter->random, scatter->knot, white,
                                FL_COUNT(white));
        fl_channel_kernels_for(scatter->simd)
            ->filter(scatter->knots, white + FL_DOPPLER_REACH, scatter->filter->taps,
                     FL_DOPPLER_REACH);
        scatter->knots_first = scatter->knot;
        scatter->knots_end = scatter->knot + FL_FILTER_OUTPUTS;
    }
    return scatter->knots + (scatter->knot - scatter->knots_first);
}

static void piece_terms(const fl_cf32 *knots, float direct, float scale, fl_cf32 *terms)
{
    for (size_t k = 0; k < FL_SPLINE_TERMS; k++) {
        fl_cf32 sum = {0, 0};
        for (size_t i = 0; i < FL_SPLINE_TERMS; i++)
            sum = fl_cadd(sum, fl_cscale(knots[i], quintic_b_spline[k][i]));
        terms[k] = fl_cscale(sum, scale / 120);
    }
    terms[0].re += direct;
}

void fl_scatter_travel(fl_scatter *scatter, double cycles_per_sample, float direct, float scale,
                       fl_cf32 *out, size_t count)
{
    const fl_channel_kernels *kernels = fl_channel_kernels_for(scatter->simd);
    const uint64_t step =
        fl_fixed_fraction(fl_clamp(FL_KNOTS_PER_CYCLE * cycles_per_sample, 0, 1 - 0x1p-53));
    for (size_t done = 0; done < count;) {
        const uint64_t steps_within_piece = step ? ~scatter->position / step : UINT64_MAX;
        const bool leaves_piece = steps_within_piece < count - done;
        const size_t run = leaves_piece ? steps_within_piece + 1 : count - done;
        if (out) {
            fl_cf32 terms[FL_SPLINE_TERMS];
            piece_terms(nearby_knots(scatter), direct, scale, terms);
            kernels->polynomial(out + done, terms, scatter->position, step, run);
        }
        scatter->position += run * step;
        scatter->knot += leaves_piece;
        done += run;
    }
}
