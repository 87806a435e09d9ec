#include "channel/fading.h"

#include "channel/scatter.h"
#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/base/time/schedule.h"

/* A ramp of the Doppler is a staircase with steps this long, each at the ramp's mean over it. */
#define STAIR_SAMPLES 64

struct fl_fading {
    const fl_channel_kernels *kernels;
    double sample_rate_hz;
    fl_fading_settings settings;
    double steady_share;
    fl_doppler_filter jakes, gaussian;
    fl_scatter scatter;
    fl_cf32 gains[FL_CHANNEL_BLOCK + FL_SPLINE_GROUP];
};

fl_fading *fl_fading_create(fl_simd simd, uint64_t seed, unsigned path, double sample_rate_hz)
{
    fl_fading *fading = fl_alloc(1, sizeof *fading);
    fading->kernels = fl_channel_kernels_for(simd);
    fading->sample_rate_hz = sample_rate_hz;
    fl_doppler_filter_jakes(&fading->jakes);
    fl_doppler_filter_gaussian(&fading->gaussian);
    fading->scatter = fl_scatter_of(simd, seed, path, &fading->jakes);
    return fading;
}

void fl_fading_destroy(fl_fading *fading)
{
    free(fading);
}

static double scattered_share(double rayleigh_weight, double rician_weight, double k_factor)
{
    return fl_clamp(rayleigh_weight + rician_weight / (1 + k_factor), 0, 1);
}

void fl_fading_set(fl_fading *fading, fl_fading_settings settings)
{
    fading->settings = settings;
    fl_scatter_use(&fading->scatter,
                   settings.spectrum == FL_SPECTRUM(GAUSSIAN) ? &fading->gaussian : &fading->jakes);
    fading->steady_share =
        scattered_share(settings.rayleigh_weight.value, settings.rician_weight.value,
                        fl_db_to_power(settings.k_factor_db.value));
}

static void travel(fl_fading *fading, fl_sample_span span, double share, fl_cf32 *gains)
{
    const fl_segment doppler = fading->settings.doppler_hz;
    for (size_t done = 0; done < span.count;) {
        const uint64_t sample = span.first + done;
        const uint64_t into_stair = (sample - doppler.start) % STAIR_SAMPLES;
        const double doppler_hz = fl_segment_value(doppler, sample - into_stair) +
                                  doppler.slope * (STAIR_SAMPLES - 1) / 2;
        const size_t left = span.count - done;
        const size_t run = doppler.slope == 0 ? left : fl_earlier(left, STAIR_SAMPLES - into_stair);
        fl_scatter_travel(&fading->scatter, doppler_hz / fading->sample_rate_hz,
                          (float)sqrt(1 - share), (float)sqrt(share), gains ? gains + done : NULL,
                          run);
        done += run;
    }
}

static bool share_ramps(const fl_fading_settings *settings)
{
    return settings->rayleigh_weight.slope != 0 || settings->rician_weight.slope != 0 ||
           (settings->k_factor_db.slope != 0 && settings->rician_weight.value != 0);
}

/* Adds the direct path to gains that are all scatter, with a new share for each sample. */
static void mix_along_ramp(fl_fading *fading, fl_sample_span span)
{
    const fl_fading_settings *settings = &fading->settings;
    fl_cf32 inverse_roots[FL_CHANNEL_BLOCK]; /* of K */
    fading->kernels->attenuations(inverse_roots, settings->k_factor_db, span);
    for (size_t i = 0; i < span.count; i++) {
        const double inverse_root = (double)inverse_roots[i].re;
        const double share =
            scattered_share(fl_segment_value(settings->rayleigh_weight, span.first + i),
                            fl_segment_value(settings->rician_weight, span.first + i),
                            1 / (inverse_root * inverse_root));
        fading->gains[i] = fl_cscale(fading->gains[i], (float)sqrt(share));
        fading->gains[i].re += (float)sqrt(1 - share);
    }
}

const fl_cf32 *fl_fading_next(fl_fading *fading, fl_sample_span span)
{
    if (share_ramps(&fading->settings)) {
        travel(fading, span, 1, fading->gains);
        mix_along_ramp(fading, span);
        return fading->gains;
    }
    /* The process moves on even while it is off, so switching it never shifts the later fades. */
    fl_cf32 *gains = fading->steady_share > 0 ? fading->gains : NULL;
    travel(fading, span, fading->steady_share, gains);
    return gains;
}
