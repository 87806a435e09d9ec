#include "channel/channel.h"

#include <assert.h>
#include <string.h>

#include "channel/delay_line.h"
#include "channel/fading.h"
#include "channel/multipath.h"
#include "channel/oscillator.h"
#include "nodes/base/maths/maths.h"
#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/base/time/schedule.h"
#include "nodes/base/time/taps.h"
#include "nodes/base/time/timing.h"

/* Loss, noise or the tone, as decibels below unit power. */
typedef struct {
    fl_segment db;
    double steady_power; /* 1 during a ramp, which is applied sample by sample instead */
} level;

struct fl_channel {
    fl_simd simd;
    const fl_channel_kernels *kernels;
    uint64_t seed;
    fl_timing timing;
    fl_timeline *timeline;
    fl_delay_line guard, delay;
    fl_fading *fading; /* this or the multipath, and the other is NULL */
    fl_multipath *multipath;
    fl_oscillator *oscillator, *tone_oscillator;

    uint64_t sample;       /* the next to leave */
    uint64_t settings_end; /* where the settings below must be read again */
    level loss, noise, tone;
    fl_cf32 steady_tone;
    fl_cf32 steady_gain; /* the factor common to all samples until then */

    double gain_sum, noise_sum; /* powers, over the frame that is leaving */
    fl_channel_record record;
};

fl_channel *fl_channel_create(const fl_scenario *scenario, fl_error *error)
{
    if (!fl_cpu_check_cap(error))
        return NULL;
    fl_channel *channel = fl_alloc(1, sizeof *channel);
    channel->simd = fl_cpu_simd();
    channel->kernels = fl_channel_kernels_for(channel->simd);
    channel->seed = scenario->seed;
    channel->timing = fl_timing_of(scenario);
    channel->timeline = fl_timeline_create(scenario);
    channel->guard = fl_delay_line_of(channel->timing.guard_samples);
    channel->delay =
        fl_delay_line_of(channel->timing.path_samples - fl_tap_spread_of(scenario).lead);
    const double rate_hz = channel->timing.symbol_rate_bd;
    if (scenario->channel->n_multipath)
        channel->multipath = fl_multipath_create(channel->simd, scenario);
    else
        channel->fading = fl_fading_create(channel->simd, channel->seed, 0, rate_hz);
    channel->tone_oscillator = fl_oscillator_create(channel->simd, channel->seed, rate_hz);
    channel->oscillator = fl_oscillator_create(channel->simd, channel->seed, rate_hz);
    fadelink__channel_record__init(&channel->record);
    return channel;
}

void fl_channel_destroy(fl_channel *channel)
{
    if (!channel)
        return;
    fl_oscillator_destroy(channel->oscillator);
    fl_oscillator_destroy(channel->tone_oscillator);
    fl_multipath_destroy(channel->multipath);
    fl_fading_destroy(channel->fading);
    fl_delay_line_release(&channel->guard);
    fl_delay_line_release(&channel->delay);
    fl_timeline_destroy(channel->timeline);
    free(channel);
}

void fl_channel_add_event(fl_channel *channel, const fl_event *event)
{
    assert(event->at_sample >= channel->sample);
    fl_timeline_add(channel->timeline, event);
    channel->settings_end = channel->sample;
}

void fl_channel_start_event(fl_channel *channel, fl_event *event)
{
    event->at_sample = channel->sample;
    fl_channel_add_event(channel, event);
}

/* Passes a segment on, noting that the settings hold no longer than it does. */
static fl_segment rely_on(fl_channel *channel, fl_segment segment)
{
    channel->settings_end = fl_earlier(channel->settings_end, segment.end);
    return segment;
}

static fl_segment read_setting(fl_channel *channel, fl_setting setting)
{
    return rely_on(channel, fl_timeline_segment(channel->timeline, setting, channel->sample));
}

static fl_segment read_weight(fl_channel *channel, Fadelink__FadingModel model)
{
    return rely_on(channel, fl_timeline_fading_weight(channel->timeline, model, channel->sample));
}

static level level_of(fl_segment db)
{
    return (level){db, db.slope == 0 ? fl_db_to_power(-db.value) : 1};
}

static void read_tone(fl_channel *channel)
{
    channel->tone = level_of(fl_segment_negated(read_setting(channel, FL_SETTING(TONE_POWER))));
    const fl_oscillator_settings pitch = {
        .offset_hz = read_setting(channel, FL_SETTING(TONE_FREQUENCY)),
    };
    channel->steady_tone = fl_cscale(fl_oscillator_set(channel->tone_oscillator, pitch),
                                     (float)sqrt(channel->tone.steady_power));
}

static void read_settings(fl_channel *channel)
{
    channel->settings_end = UINT64_MAX;
    channel->loss = level_of(read_setting(channel, FL_SETTING(LOSS)));
    channel->noise = level_of(read_setting(channel, FL_SETTING(SNR)));
    read_tone(channel);
    const fl_fading_settings fading = {
        .rayleigh_weight = read_weight(channel, FL_FADING(RAYLEIGH)),
        .rician_weight = read_weight(channel, FL_FADING(RICIAN)),
        .k_factor_db = read_setting(channel, FL_SETTING(K_FACTOR)),
        .doppler_hz = read_setting(channel, FL_SETTING(DOPPLER)),
        .spectrum = (Fadelink__Spectrum)read_setting(channel, FL_SETTING(SPECTRUM)).value,
    };
    const fl_oscillator_settings carrier = {
        .offset_hz = read_setting(channel, FL_SETTING(FREQUENCY_OFFSET)),
        .linewidth_hz = read_setting(channel, FL_SETTING(PHASE_NOISE)),
        .jumps_deg = read_setting(channel, FL_SETTING(PHASE_JUMP)),
    };
    if (channel->multipath)
        fl_multipath_set(channel->multipath, fading, read_setting(channel, FL_SETTING(ECHO_GAIN)));
    else
        fl_fading_set(channel->fading, fading);
    channel->steady_gain = fl_cscale(fl_oscillator_set(channel->oscillator, carrier),
                                     (float)sqrt(channel->loss.steady_power));
}

/* The amplitudes along the level's ramp, in the given buffer, or NULL if it is steady. */
static const fl_cf32 *ramp_of(const fl_channel *channel, level self, fl_sample_span span,
                              fl_cf32 *buffer)
{
    if (self.db.slope == 0)
        return NULL;
    channel->kernels->attenuations(buffer, self.db, span);
    return buffer;
}

/* Applies what is the same at every frequency, and returns the energy of those gains. */
static double apply_gain(fl_channel *channel, fl_sample_span span, fl_cf32 *samples, fl_cf32 *gains)
{
    const fl_channel_kernels *kernels = channel->kernels;
    _Alignas(64) fl_cf32 buffer[FL_CHANNEL_BLOCK];
    const fl_cf32 *ramp = ramp_of(channel, channel->loss, span, buffer);
    const fl_cf32 *fades = channel->fading ? fl_fading_next(channel->fading, span) : NULL;
    const fl_cf32 *rotations = fl_oscillator_next(channel->oscillator, span);

    const fl_cf32 steady = channel->steady_gain;
    kernels->fill(gains, steady, span.count);
    const fl_cf32 *const factors[] = {ramp, fades, rotations};
    for (size_t i = 0; i < FL_COUNT(factors); i++)
        if (factors[i])
            kernels->multiply(gains, factors[i], span.count);
    if (ramp || fades || rotations || steady.re != 1 || steady.im != 0)
        kernels->multiply(samples, gains, span.count);

    return ramp || fades ? kernels->energy(gains, span.count)
                         : channel->loss.steady_power * (double)span.count;
}

/* The same with the taps before it. The energy is that of the whole impulse response. */
static double apply_multipath(fl_channel *channel, fl_sample_span span, fl_cf32 *samples,
                              fl_cf32 *gains)
{
    const fl_channel_kernels *kernels = channel->kernels;
    const fl_response response = fl_multipath_pass(channel->multipath, span, samples);
    apply_gain(channel, span, samples, gains);
    _Alignas(64) fl_cf32 whole[FL_CHANNEL_BLOCK];
    memcpy(whole, gains, span.count * sizeof *gains);
    kernels->multiply(whole, response.norm, span.count);
    kernels->multiply(gains, response.cursor, span.count);
    return kernels->energy(whole, span.count);
}

/* Its phase moves on even while it is off. */
static void add_tone(fl_channel *channel, fl_sample_span span, fl_cf32 *samples)
{
    const fl_channel_kernels *kernels = channel->kernels;
    const fl_cf32 *rotations = fl_oscillator_next(channel->tone_oscillator, span);
    if (channel->tone.steady_power == 0)
        return;
    _Alignas(64) fl_cf32 tone[FL_CHANNEL_BLOCK];
    _Alignas(64) fl_cf32 buffer[FL_CHANNEL_BLOCK];
    const fl_cf32 *ramp = ramp_of(channel, channel->tone, span, buffer);
    kernels->fill(tone, channel->steady_tone, span.count);
    if (ramp)
        kernels->multiply(tone, ramp, span.count);
    if (rotations)
        kernels->multiply(tone, rotations, span.count);
    kernels->add_scaled(samples, tone, 1, span.count);
}

static void add_noise(fl_channel *channel, fl_sample_span span, fl_cf32 *samples)
{
    const fl_channel_kernels *kernels = channel->kernels;
    const double steady_power = channel->noise.steady_power;
    if (steady_power == 0)
        return;
    _Alignas(64) fl_cf32 noise[FL_CHANNEL_BLOCK];
    fl_random_gaussian_with(channel->simd, (fl_random){channel->seed, FL_STREAM_NOISE}, span.first,
                            noise, span.count);
    _Alignas(64) fl_cf32 buffer[FL_CHANNEL_BLOCK];
    const fl_cf32 *ramp = ramp_of(channel, channel->noise, span, buffer);
    if (ramp)
        kernels->multiply(noise, ramp, span.count);
    kernels->add_scaled(samples, noise, (float)sqrt(steady_power), span.count);

    channel->noise_sum +=
        ramp ? kernels->energy(ramp, span.count) : steady_power * (double)span.count;
}

void fl_channel_impair(fl_channel *channel, fl_cf32 *samples, size_t count, fl_cf32 *gains)
{
    _Alignas(64) fl_cf32 unwanted_gains[FL_CHANNEL_BLOCK];
    for (size_t done = 0; done < count;) {
        const uint64_t first = channel->sample;
        if (first >= channel->settings_end)
            read_settings(channel);
        const uint64_t block_end = first - first % FL_CHANNEL_BLOCK + FL_CHANNEL_BLOCK;
        const uint64_t end = fl_earlier(block_end, channel->settings_end);
        const fl_sample_span span = {first, fl_earlier(end - first, count - done)};

        fl_delay_line_pass(&channel->delay, samples + done, span.count);
        fl_cf32 *met = gains ? gains + done : unwanted_gains;
        channel->gain_sum += channel->multipath
                                 ? apply_multipath(channel, span, samples + done, met)
                                 : apply_gain(channel, span, samples + done, met);
        add_tone(channel, span, samples + done);
        add_noise(channel, span, samples + done);
        channel->sample += span.count;
        done += span.count;
    }
}

static bool loses_feedback(fl_channel *channel, uint64_t period)
{
    const double loss = fl_timeline_value(channel->timeline, FL_SETTING(FEEDBACK_LOSS),
                                          period * channel->timing.frame_symbols);
    return fl_random_uniform((fl_random){channel->seed, FL_STREAM_FEEDBACK_LOSS}, period) < loss;
}

const fl_channel_record *fl_channel_measure(fl_channel *channel)
{
    const size_t length = channel->timing.frame_symbols;
    channel->record.gain = channel->gain_sum / (double)length;
    channel->record.noise = channel->noise_sum / (double)length;
    channel->gain_sum = channel->noise_sum = 0;
    return &channel->record;
}

fl_channel_period fl_channel_step(fl_channel *channel, fl_cf32 *samples, fl_cf32 *gains)
{
    const fl_timing *timing = &channel->timing;
    const size_t length = timing->frame_symbols;
    assert(channel->sample % length == 0);
    const uint64_t period = channel->sample / length;

    fl_delay_line_pass(&channel->guard, samples, length);

    /* After the delay, one frame ends this far into each period and the next begins. */
    const size_t ending = (timing->delay_samples + length - 1) % length + 1;
    fl_channel_impair(channel, samples, ending, gains);
    channel->record.frame = period - timing->delay_frames;
    fl_channel_measure(channel);
    fl_channel_impair(channel, samples + ending, length - ending, gains ? gains + ending : NULL);

    return (fl_channel_period){
        .record = period >= timing->delay_frames ? &channel->record : NULL,
        .feedback_lost = loses_feedback(channel, period),
    };
}
