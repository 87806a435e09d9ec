#include "nodes/modem/sync/spectrum.h"

#include "nodes/base/maths.h"
#include "nodes/base/memory.h"

fl_spectrum fl_spectrum_create(size_t least_size)
{
    size_t size = 2;
    while (size < least_size)
        size *= 2;
    fl_spectrum spectrum = {size, fl_alloc(size, sizeof(fl_cf32)), fl_alloc(size, sizeof(fl_cf32))};
    /* Each stage's twiddles lie together, starting at its half-length. */
    for (size_t half = 1; half < size; half *= 2)
        for (size_t i = 0; i < half; i++)
            spectrum.twiddles[half + i] = fl_phasor(-(double)i / (double)(2 * half));
    return spectrum;
}

void fl_spectrum_destroy(fl_spectrum *spectrum)
{
    free(spectrum->record);
    free(spectrum->twiddles);
}

static void butterflies(fl_cf32 *restrict low, fl_cf32 *restrict high,
                        const fl_cf32 *restrict twiddles, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const fl_cf32 difference = fl_csub(low[i], high[i]);
        low[i] = fl_cadd(low[i], high[i]);
        high[i] = fl_cmul(difference, twiddles[i]);
    }
}

double fl_spectrum_peak(fl_spectrum *spectrum)
{
    fl_cf32 *bins = spectrum->record;
    for (size_t half = spectrum->size / 2; half; half /= 2)
        for (size_t at = 0; at < spectrum->size; at += 2 * half)
            butterflies(bins + at, bins + at + half, spectrum->twiddles + half, half);

    size_t peak = 0;
    float strongest = 0;
    for (size_t bin = 0; bin < spectrum->size; bin++) {
        peak = fl_cnorm(bins[bin]) > strongest ? bin : peak;
        strongest = fl_most(fl_cnorm(bins[bin]), strongest);
    }
    /* Decimation in frequency leaves the bins in bit-reversed order. */
    double turns = 0;
    for (size_t bit = 1; bit < spectrum->size; bit *= 2)
        turns += peak & bit ? 0.5 / (double)bit : 0;
    return turns < 0.5 ? turns : turns - 1;
}
