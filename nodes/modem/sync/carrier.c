#include "nodes/modem/sync/carrier.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/modem/sync/kernels.h"

/* Mallows' Cp charges 2 noise variances for each degree of freedom. A little more keeps a steady
 * channel on the stiffest fit, which is where the error rate is most sensitive. */
#define PRICE_OF_FREEDOM 3.0

/* A window with less signal than this, over the noise, may put the gain near zero by chance. */
#define LEAST_WINDOW_SNR 20.0
#define LEAST_GAIN_VARIANCES 6.0

/* Running sums of w, w t, w t^2, w z and w t z, from which any window's line follows. */
typedef struct fl_moments {
    double w, t, tt, re, im, t_re, t_im;
} moments;

fl_carrier fl_carrier_create(size_t most_sightings)
{
    return (fl_carrier){
        .sightings = fl_alloc(most_sightings, sizeof(fl_sighting)),
        .fitted = fl_alloc(most_sightings, sizeof(fl_cf32)),
        .simd = fl_cpu_simd(),
        .moments = fl_alloc(most_sightings + 1, sizeof(moments)),
        .trial = fl_alloc(most_sightings, sizeof(fl_cf32)),
        /* Padded, so that the peak lies close enough to a bin for Newton's method. */
        .spectrum = fl_spectrum_create(3 * most_sightings / 2),
    };
}

void fl_carrier_destroy(fl_carrier *carrier)
{
    free(carrier->sightings);
    free(carrier->fitted);
    free(carrier->moments);
    free(carrier->trial);
    fl_spectrum_destroy(&carrier->spectrum);
}

void fl_carrier_begin(fl_carrier *carrier, size_t count)
{
    carrier->count = count;
    carrier->frequency = 0;
}

void fl_carrier_tune(fl_carrier *carrier, double frequency)
{
    fl_sync_kernels_for(carrier->simd)->tune(carrier->sightings, carrier->count, frequency);
    carrier->frequency += frequency;
}

static void accumulate(fl_carrier *carrier)
{
    moments sum = {0};
    for (size_t i = 0; i < carrier->count; i++) {
        const fl_sighting *at = &carrier->sightings[i];
        const double w = (double)at->weight;
        const double wt = w * (double)at->time;
        sum.w += w;
        sum.t += wt;
        sum.tt += wt * (double)at->time;
        sum.re += w * (double)at->gain.re;
        sum.im += w * (double)at->gain.im;
        sum.t_re += wt * (double)at->gain.re;
        sum.t_im += wt * (double)at->gain.im;
        carrier->moments[i + 1] = sum;
    }
}

/* gain(t) = mean + slope (t - centre) */
typedef struct {
    double centre, per_weight, per_spread;
    fl_cf32 mean, slope;
} line;

/* The weighted least-squares line through sightings first to end - 1. */
static line line_through(const fl_carrier *carrier, size_t first, size_t end)
{
    const moments *a = &carrier->moments[first];
    const moments *b = &carrier->moments[end];
    const double per_weight = 1 / (b->w - a->w);
    const double centre = (b->t - a->t) * per_weight;
    const double per_spread = 1 / (b->tt - a->tt - centre * (b->t - a->t));
    const double re = b->re - a->re;
    const double im = b->im - a->im;
    return (line){centre,
                  per_weight,
                  per_spread,
                  {(float)(re * per_weight), (float)(im * per_weight)},
                  {(float)((b->t_re - a->t_re - centre * re) * per_spread),
                   (float)((b->t_im - a->t_im - centre * im) * per_spread)}};
}

void fl_carrier_acquire(fl_carrier *carrier, double spacing)
{
    fl_spectrum *spectrum = &carrier->spectrum;
    memset(spectrum->record, 0, spectrum->size * sizeof *spectrum->record);
    const float last = carrier->sightings[carrier->count - 1].time;
    for (const fl_sighting *at = carrier->sightings; at < carrier->sightings + carrier->count;
         at++) {
        /* Counted back from the end, where the sightings are on a grid. */
        const size_t age =
            (size_t)(int64_t)((double)(last - at->time) / spacing + 0.5) & (spectrum->size - 1);
        spectrum->record[age] = fl_cadd(spectrum->record[age], fl_cscale(at->gain, at->weight));
    }
    const double widest_step = 1 / (spacing * (double)spectrum->size);
    fl_carrier_tune(carrier, -fl_spectrum_peak(spectrum) / spacing);

    /* Newton's method: what frequency is left shows as a slope across the mean. */
    for (int pass = 0; pass < 2; pass++) {
        accumulate(carrier);
        const line whole = line_through(carrier, 0, carrier->count);
        const float radians =
            fl_cmul_conj(whole.slope, whole.mean).im / (fl_cnorm(whole.mean) + FLT_MIN);
        if (isfinite(radians))
            fl_carrier_tune(carrier,
                            fl_clamp((double)radians / (2 * FL_PI), -widest_step, widest_step));
    }
}

/* The variance of a sighting of unit weight, from neighbours, between which the gain moves least.
 */
static double local_noise(const fl_carrier *carrier)
{
    double sum = 0;
    for (const fl_sighting *at = carrier->sightings + 1; at < carrier->sightings + carrier->count;
         at++)
        sum += (double)(fl_cnorm(fl_csub(at->gain, at[-1].gain)) * at->weight * at[-1].weight /
                        (at->weight + at[-1].weight));
    return sum / (double)(carrier->count - 1);
}

static void keep_if_better(fl_carrier *carrier, double misfit, double freedom, double noise)
{
    if (misfit + PRICE_OF_FREEDOM * noise * (freedom - carrier->freedom) < carrier->misfit) {
        memcpy(carrier->fitted, carrier->trial, carrier->count * sizeof *carrier->fitted);
        carrier->misfit = misfit;
        carrier->freedom = freedom;
    }
}

/* The mean of all sightings, which has one degree of freedom, or their line, which has two. */
static void fit_stiffly(fl_carrier *carrier, double noise)
{
    const fl_sync_kernels *kernels = fl_sync_kernels_for(carrier->simd);
    const line whole = line_through(carrier, 0, carrier->count);
    carrier->misfit = kernels->follow_line(carrier->sightings, carrier->count, whole.mean,
                                           (fl_cf32){0, 0}, 0, carrier->fitted);
    carrier->freedom = 1;
    const double misfit = kernels->follow_line(carrier->sightings, carrier->count, whole.mean,
                                               whole.slope, (float)whole.centre, carrier->trial);
    keep_if_better(carrier, misfit, 2, noise);
}

/* Fits each sighting by the line through those within reach of it. */
static void try_reach(fl_carrier *carrier, size_t reach, double noise)
{
    const size_t count = carrier->count;
    double misfit = 0;
    double freedom = 0;
    for (size_t i = 0; i < count; i++) {
        const fl_sighting *at = &carrier->sightings[i];
        const line through = line_through(carrier, i > reach ? i - reach : 0,
                                          i + reach < count ? i + reach + 1 : count);
        const double from_centre = (double)at->time - through.centre;
        carrier->trial[i] = fl_cadd(through.mean, fl_cscale(through.slope, (float)from_centre));
        misfit += (double)(at->weight * fl_cnorm(fl_csub(at->gain, carrier->trial[i])));
        freedom += (double)at->weight *
                   (through.per_weight + from_centre * from_centre * through.per_spread);
    }
    keep_if_better(carrier, misfit, freedom, noise);
}

static double mean_energy(const fl_carrier *carrier)
{
    double sum = 0;
    for (const fl_sighting *at = carrier->sightings; at < carrier->sightings + carrier->count; at++)
        sum += (double)(at->weight * fl_cnorm(at->gain));
    return sum / (double)carrier->count;
}

/* A gain that is no larger than its own error says little, and dividing by it would blow up the
 * noise. So it is pushed out to a few deviations. */
static void keep_clear_of_zero(fl_carrier *carrier, double noise)
{
    const double variance = noise * carrier->freedom / carrier->moments[carrier->count].w;
    const float least = (float)(LEAST_GAIN_VARIANCES * variance);
    for (fl_cf32 *gain = carrier->fitted; gain < carrier->fitted + carrier->count; gain++)
        if (fl_cnorm(*gain) < least)
            *gain = fl_cscale(*gain, sqrtf(least / (fl_cnorm(*gain) + FLT_MIN)));
}

void fl_carrier_fit(fl_carrier *carrier)
{
    accumulate(carrier);
    const double noise = local_noise(carrier);
    fit_stiffly(carrier, noise);
    /* Noise alone leaves one variance a sighting, to within 1 / sqrt(2 count). */
    const double count = (double)carrier->count;
    if (carrier->misfit < noise * (count + sqrt(count)))
        return;
    const double signal = mean_energy(carrier) - noise;
    for (size_t reach = carrier->count / 4; reach; reach /= 2)
        if ((double)(2 * reach + 1) * signal > LEAST_WINDOW_SNR * noise)
            try_reach(carrier, reach, noise);
    if (carrier->freedom > 2)
        keep_clear_of_zero(carrier, noise);
}

double fl_carrier_power(const fl_carrier *carrier)
{
    double sum = 0;
    for (size_t i = 0; i < carrier->count; i++)
        sum += (double)fl_cnorm(carrier->fitted[i]);
    return sum / (double)carrier->count;
}

void fl_equalise(const fl_cf32 *samples, const fl_cf32 *gains, size_t count, fl_cf32 *symbols)
{
    fl_sync_kernels_for(fl_cpu_simd())->equalise(samples, gains, count, symbols);
}

void fl_carrier_remove(const fl_carrier *carrier, const fl_cf32 *samples, size_t count,
                       fl_cf32 *symbols)
{
    fl_sync_kernels_for(carrier->simd)->remove(carrier, samples, count, symbols);
}
