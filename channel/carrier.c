#include "channel/carrier.h"

#include "nodes/base/maths.h"
#include "nodes/base/memory.h"
#include "nodes/base/random.h"

struct fl_carrier {
    fl_simd simd;
    fl_random random;
    double sample_rate_hz;
    fl_carrier_settings settings;
    uint64_t phase; /* of the next sample, without the jumps, in 2^-64 of a turn */
    fl_cf32 rotations[FL_CHANNEL_BLOCK];
};

fl_carrier *fl_carrier_create(fl_simd simd, uint64_t seed, double sample_rate_hz)
{
    fl_carrier *carrier = fl_alloc(1, sizeof *carrier);
    carrier->simd = simd;
    carrier->random = (fl_random){seed, FL_STREAM_PHASE_NOISE};
    carrier->sample_rate_hz = sample_rate_hz;
    return carrier;
}

void fl_carrier_destroy(fl_carrier *carrier)
{
    free(carrier);
}

static bool is_zero(fl_segment segment)
{
    return segment.value == 0 && segment.slope == 0;
}

static bool stands_still(const fl_carrier *carrier)
{
    return is_zero(carrier->settings.offset_hz) && is_zero(carrier->settings.linewidth_hz);
}

fl_cf32 fl_carrier_set(fl_carrier *carrier, fl_carrier_settings settings)
{
    carrier->settings = settings;
    const double standing_turns = stands_still(carrier) ? (double)carrier->phase * 0x1p-64 : 0;
    return fl_phasor(standing_turns + settings.jumps_deg.value / 360);
}

/* A Lorentzian line of full width B comes from steps of variance 2 pi B / rate in radians, which is
 * B / (2 pi rate) in turns. A complex Gaussian serves two samples, and each part has variance 1/2.
 * The steps are rounded to 2^-48 of a turn, which leaves room for any that a line can ask for. */
static void random_steps(const fl_carrier *carrier, fl_span span, uint64_t *steps)
{
    fl_cf32 pairs[FL_CHANNEL_BLOCK / 2 + 1];
    const size_t odd = span.first % 2;
    fl_random_gaussian_with(carrier->simd, carrier->random, span.first / 2, pairs,
                            (odd + span.count + 1) / 2);
    const fl_segment linewidth = carrier->settings.linewidth_hz;
    const double variance_per_hz = 0x1p96 / (FL_PI * carrier->sample_rate_hz);
    double scale = 0;
    for (size_t i = 0; i < span.count; i++) {
        if (i == 0 || linewidth.slope != 0)
            scale = sqrt(fabs(fl_segment_value(linewidth, span.first + i)) * variance_per_hz);
        const fl_cf32 pair = pairs[(odd + i) / 2];
        steps[i] = (uint64_t)(int64_t)(scale * (double)((odd + i) % 2 ? pair.im : pair.re)) << 16;
    }
}

const fl_cf32 *fl_carrier_next(fl_carrier *carrier, fl_span span)
{
    if (stands_still(carrier))
        return NULL;
    uint64_t walk[FL_CHANNEL_BLOCK] = {0};
    if (!is_zero(carrier->settings.linewidth_hz))
        random_steps(carrier, span, walk);

    const fl_segment offset = carrier->settings.offset_hz;
    const uint64_t chirp = fl_fixed_fraction(offset.slope / carrier->sample_rate_hz);
    uint64_t drift = fl_fixed_fraction(offset.value / carrier->sample_rate_hz) +
                     chirp * (span.first - offset.start);
    uint32_t phases[FL_CHANNEL_BLOCK];
    for (size_t i = 0; i < span.count; i++, drift += chirp) {
        phases[i] = (uint32_t)(carrier->phase >> 32);
        carrier->phase += drift + walk[i];
    }
    fl_channel_kernels_for(carrier->simd)->phasors(carrier->rotations, phases, span.count);
    return carrier->rotations;
}
