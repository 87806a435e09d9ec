#include "nodes/modem/sync/spectrum.h"

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/modem/sync/kernels.h"

static fl_planes planes_at(float *values, size_t count)
{
    return (fl_planes){values, values + count};
}

fl_spectrum fl_spectrum_create(size_t least_size)
{
    size_t size = 2;
    while (size < least_size)
        size *= 2;
    const size_t stages = (size_t)__builtin_ctzll(size);
    fl_spectrum spectrum = {size, fl_alloc(size, sizeof(fl_cf32)), fl_cpu_simd(),
                            fl_alloc(stages * size, sizeof(float)),
                            fl_alloc(4 * size, sizeof(float))};
    for (size_t stage = 0; stage < stages; stage++) {
        const fl_planes row = planes_at(spectrum.twiddles + stage * size, size / 2);
        for (size_t i = 0; i < size / 2; i++) {
            const fl_cf32 twiddle = fl_phasor(-(double)(i >> stage << stage) / (double)size);
            row.re[i] = twiddle.re;
            row.im[i] = twiddle.im;
        }
    }
    return spectrum;
}

void fl_spectrum_destroy(fl_spectrum *spectrum)
{
    free(spectrum->record);
    free(spectrum->twiddles);
    free(spectrum->work);
}

static fl_planes transform(fl_spectrum *spectrum)
{
    const size_t size = spectrum->size;
    fl_planes bins = planes_at(spectrum->work, size);
    fl_planes spare = planes_at(spectrum->work + 2 * size, size);
    for (size_t i = 0; i < size; i++) {
        bins.re[i] = spectrum->record[i].re;
        bins.im[i] = spectrum->record[i].im;
    }
    for (size_t stage = 0; size >> stage > 1; stage++) {
        const fl_planes in = bins;
        bins = spare;
        spare = in;
        fl_sync_kernels_for(spectrum->simd)
            ->butterflies(in, planes_at(spectrum->twiddles + stage * size, size / 2), size / 2,
                          bins);
    }
    return bins;
}

double fl_spectrum_peak(fl_spectrum *spectrum)
{
    const fl_planes bins = transform(spectrum);
    size_t peak = 0;
    float strongest = 0;
    for (size_t bin = 0; bin < spectrum->size; bin++) {
        const float power = fl_cnorm((fl_cf32){bins.re[bin], bins.im[bin]});
        peak = power > strongest ? bin : peak;
        strongest = fl_most(power, strongest);
    }
    /* Decimation in frequency leaves the bins in bit-reversed order. */
    double turns = 0;
    for (size_t bit = 1; bit < spectrum->size; bit *= 2)
        turns += peak & bit ? 0.5 / (double)bit : 0;
    return turns < 0.5 ? turns : turns - 1;
}
