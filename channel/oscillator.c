#include "channel/oscillator.h"

#include "nodes/base/maths/maths.h"
#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"

struct fl_oscillator {
    fl_simd simd;
    fl_random random;
    double sample_rate_hz;
    fl_oscillator_settings settings;
    uint64_t phase; /* of the next sample, without the jumps, in 2^-64 of a turn */
    fl_cf32 rotations[FL_CHANNEL_BLOCK];
};

fl_oscillator *fl_oscillator_create(fl_simd simd, uint64_t seed, double sample_rate_hz)
{
    fl_oscillator *oscillator = fl_alloc(1, sizeof *oscillator);
    oscillator->simd = simd;
    oscillator->random = (fl_random){seed, FL_STREAM_PHASE_NOISE};
    oscillator->sample_rate_hz = sample_rate_hz;
    return oscillator;
}

void fl_oscillator_destroy(fl_oscillator *oscillator)
{
    free(oscillator);
}

static bool is_zero(fl_segment segment)
{
    return segment.value == 0 && segment.slope == 0;
}

static bool stands_still(const fl_oscillator *oscillator)
{
    return is_zero(oscillator->settings.offset_hz) && is_zero(oscillator->settings.linewidth_hz);
}

fl_cf32 fl_oscillator_set(fl_oscillator *oscillator, fl_oscillator_settings settings)
{
    oscillator->settings = settings;
    const double standing_turns =
        stands_still(oscillator) ? (double)oscillator->phase * 0x1p-64 : 0;
    return fl_phasor(standing_turns + settings.jumps_deg.value / 360);
}

/* A Lorentzian line of full width B comes from steps of variance 2 pi B / rate in radians, which is
 * B / (2 pi rate) in turns. A complex Gaussian serves two samples, and each part has variance 1/2.
 * The steps are rounded to 2^-48 of a turn, which leaves room for any that a line can ask for. */
static void random_steps(const fl_oscillator *oscillator, fl_sample_span span, uint64_t *steps)
{
    fl_cf32 pairs[FL_CHANNEL_BLOCK / 2 + 1];
    const size_t odd = span.first % 2;
    fl_random_gaussian_with(oscillator->simd, oscillator->random, span.first / 2, pairs,
                            (odd + span.count + 1) / 2);
    const fl_segment linewidth = oscillator->settings.linewidth_hz;
    const double variance_per_hz = 0x1p96 / (FL_PI * oscillator->sample_rate_hz);
    double scale = 0;
    for (size_t i = 0; i < span.count; i++) {
        if (i == 0 || linewidth.slope != 0)
            scale = sqrt(fabs(fl_segment_value(linewidth, span.first + i)) * variance_per_hz);
        const fl_cf32 pair = pairs[(odd + i) / 2];
        steps[i] = (uint64_t)(int64_t)(scale * (double)((odd + i) % 2 ? pair.im : pair.re)) << 16;
    }
}

const fl_cf32 *fl_oscillator_next(fl_oscillator *oscillator, fl_sample_span span)
{
    if (stands_still(oscillator))
        return NULL;
    uint64_t walk[FL_CHANNEL_BLOCK] = {0};
    if (!is_zero(oscillator->settings.linewidth_hz))
        random_steps(oscillator, span, walk);

    const fl_segment offset = oscillator->settings.offset_hz;
    const uint64_t chirp = fl_fixed_fraction(offset.slope / oscillator->sample_rate_hz);
    uint64_t drift = fl_fixed_fraction(offset.value / oscillator->sample_rate_hz) +
                     chirp * (span.first - offset.start);
    uint32_t phases[FL_CHANNEL_BLOCK];
    for (size_t i = 0; i < span.count; i++, drift += chirp) {
        phases[i] = (uint32_t)(oscillator->phase >> 32);
        oscillator->phase += drift + walk[i];
    }
    fl_channel_kernels_for(oscillator->simd)->phasors(oscillator->rotations, phases, span.count);
    return oscillator->rotations;
}
