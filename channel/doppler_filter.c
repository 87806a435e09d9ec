#include "channel/doppler_filter.h"

#include <math.h>
#include <stddef.h>

#include "channel/kernels.h"
#include "nodes/base/maths/maths.h"

/* The spectrum is sampled in this many bins across the knot rate. It is even: half are kept. */
#define BINS 1024
#define KEPT_BINS (BINS / 2)
#define BINS_PER_DOPPLER ((double)BINS / FL_KNOTS_PER_CYCLE)

/* Jakes's spectrum is infinite at its edges, so its filter never ends. A Gaussian window on the
 * autocorrelation blurs the edges, by half a per cent of the Doppler, and makes the filter short.
 */
#define WINDOW_CYCLES 32
#define BLUR_BINS (BINS_PER_DOPPLER / (2 * FL_PI * WINDOW_CYCLES))
#define ARRIVALS 512

/* Waves arrive evenly from all round, each shifted by the Doppler times the cosine of its angle. */
static void jakes_spectrum(double *power)
{
    for (int arrival = 0; arrival < ARRIVALS; arrival++) {
        const double shift = BINS_PER_DOPPLER * fl_cos_turns((arrival + 0.5) / (2 * ARRIVALS));
        for (int bin = 0; bin < KEPT_BINS; bin++) {
            const double deviations = (bin - shift) / BLUR_BINS;
            if (fabs(deviations) < 10)
                power[bin] += fl_exp(-deviations * deviations / 2);
        }
    }
}

/* The B-spline is itself a low-pass filter, of gain sinc^6, which the taps make up for. */
static double spline_gain(size_t bin)
{
    const double cycles_per_knot = (double)bin / BINS;
    const double sinc = bin ? fl_sin_turns(cycles_per_knot / 2) / (FL_PI * cycles_per_knot) : 1;
    double gain = 1;
    for (int i = 0; i < FL_SPLINE_TERMS; i++)
        gain *= sinc;
    return gain;
}

/* The taps are the inverse Fourier transform of the square root of the spectrum. */
static void design(fl_doppler_filter *filter, const double *power)
{
    double cosines[BINS];
    for (size_t i = 0; i < BINS; i++)
        cosines[i] = fl_cos_turns((double)i / BINS);

    double taps[FL_DOPPLER_REACH + 1] = {0};
    double total_power = 0;
    for (size_t bin = 0; bin < KEPT_BINS; bin++) {
        const double sides = bin ? 2 : 1;
        const double amplitude = sides * sqrt(power[bin]) / spline_gain(bin);
        total_power += sides * power[bin];
        for (size_t k = 0; k <= FL_DOPPLER_REACH; k++)
            taps[k] += amplitude * cosines[bin * k % BINS];
    }
    for (size_t k = 0; k <= FL_DOPPLER_REACH; k++)
        filter->taps[k] = (float)(taps[k] / sqrt(BINS * total_power));
}

void fl_doppler_filter_jakes(fl_doppler_filter *filter)
{
    double power[KEPT_BINS] = {0};
    jakes_spectrum(power);
    design(filter, power);
}

void fl_doppler_filter_gaussian(fl_doppler_filter *filter)
{
    double power[KEPT_BINS];
    for (int bin = 0; bin < KEPT_BINS; bin++) {
        const double deviations = 2 * bin / BINS_PER_DOPPLER;
        power[bin] = fl_exp(-deviations * deviations / 2);
    }
    design(filter, power);
}
