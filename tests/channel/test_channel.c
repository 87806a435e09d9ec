/* What the core promises its callers. The statistics are tested in tests/system/test_channel.py. */
#include "channel/channel.h"

#include <string.h>

#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "tests/support/check.h"
#include "tests/support/script.h"

#define LENGTH (40 * SCRIPT_FRAME)

typedef struct {
    fl_cf32 samples[LENGTH], gains[LENGTH];
} stream;

static stream *random_stream(void)
{
    stream *self = fl_alloc(1, sizeof *self);
    fl_random_gaussian((fl_random){1, FL_STREAM_PAYLOAD}, 0, self->samples, LENGTH);
    return self;
}

static fl_channel *channel_of(const script *plan)
{
    fl_error error;
    fl_channel *channel = fl_channel_create(&plan->scenario, &error);
    assert_non_null(channel);
    return channel;
}

/* Every impairment, steady and ramping, with times that fall on no round number. */
static void script_a_bad_day(script *plan)
{
    script_start(plan);
    plan->channel.snr_db = 20;
    plan->channel.delay_s = 1301 / SCRIPT_RATE_HZ;
    plan->fading.doppler_hz = 700;
    script_add(plan, EVENT(LOSS, 1001, .value = 9, .over_samples = 7003));
    script_add(plan, EVENT(SNR, 1777, .value = 3, .for_samples = 91, .every_samples = 3001));
    script_add(plan, EVENT(FADING_MODEL, 3003, .value = FL_FADING(RICIAN), .over_samples = 999));
    script_add(plan, EVENT(FREQUENCY_OFFSET, 5005, .value = -9e3, .over_samples = 4001));
    script_add(plan, EVENT(PHASE_NOISE, 7007, .value = 300, .over_samples = 1503));
    script_add(plan, EVENT(PHASE_JUMP, 9009, .value = 33, .every_samples = 2999));
    script_add(plan, EVENT(DOPPLER, 11011, .value = 1e5, .over_samples = 5003));
    script_add(plan, EVENT(K_FACTOR, 13013, .value = 12, .over_samples = 6007));
    script_add(plan, EVENT(SNR, 15015, .value = 30, .over_samples = 8009));
    script_add(plan, EVENT(PHASE_NOISE, 27027, .value = 0));
    script_add(plan, EVENT(FREQUENCY_OFFSET, 29029, .value = 0));
    script_add(plan, EVENT(FADING_MODEL, 31031, .value = FL_FADING(NONE), .for_samples = 3001));
}

/* The same day, with a tone and with taps that are whole, fractional, static and far apart. */
static void script_a_worse_day(script *plan)
{
    static fl_tap taps[] = {{.delay_s = 0.3e-6, .power_db = -2},
                            {.delay_s = 1e-6, .phase_deg = 70},
                            {.delay_s = 7.5e-6, .power_db = -5, .is_static = true},
                            {.delay_s = 700.8e-6, .power_db = -9}};
    static fl_tap *list[] = {&taps[0], &taps[1], &taps[2], &taps[3]};
    script_a_bad_day(plan);
    plan->channel.multipath = list;
    plan->channel.n_multipath = FL_COUNT(list);
    script_add(plan, EVENT(TONE_POWER, 31111, .value = -20));
    script_add(plan, EVENT(TONE_FREQUENCY, 31313, .value = 7e4, .over_samples = 3001));
    script_add(plan, EVENT(ECHO_GAIN, 32323, .value = -11, .over_samples = 4003));
    script_add(plan, EVENT(TONE_POWER, 33333, .value = -3, .over_samples = 2003));
    script_add(plan, EVENT(SPECTRUM, 35353, .value = FL_SPECTRUM(GAUSSIAN)));
}

static stream *impaired_in_cuts(const script *plan, size_t cut)
{
    stream *self = random_stream();
    fl_channel *channel = channel_of(plan);
    for (size_t done = 0; done < LENGTH; done += cut)
        fl_channel_impair(channel, self->samples + done, cut < LENGTH - done ? cut : LENGTH - done,
                          self->gains + done);
    fl_channel_destroy(channel);
    return self;
}

static void check_cuts(void (*write_script)(script *plan))
{
    script plan;
    write_script(&plan);
    stream *whole = impaired_in_cuts(&plan, LENGTH);
    const size_t cuts[] = {1, 2, 7, 63, 64, 511, 513, 4099};
    for (size_t i = 0; i < FL_COUNT(cuts); i++) {
        stream *cut = impaired_in_cuts(&plan, cuts[i]);
        assert_memory_equal(cut, whole, sizeof *whole);
        free(cut);
    }
    free(whole);
}

static void cuts_do_not_change_the_output(void **state)
{
    check_cuts(script_a_bad_day);
    check_cuts(script_a_worse_day);
}

static void events_added_while_running_act_as_if_scripted(void **state)
{
    script plan;
    script_a_worse_day(&plan);
    stream *scripted = impaired_in_cuts(&plan, LENGTH);

    const fl_event *end = plan.events + plan.scenario.n_timeline;
    plan.scenario.n_timeline = 0;
    fl_channel *channel = channel_of(&plan);
    stream *live = random_stream();
    size_t done = 0;
    for (const fl_event *event = plan.events; event < end; done = event++->at_sample) {
        fl_channel_impair(channel, live->samples + done, event->at_sample - done, NULL);
        fl_channel_add_event(channel, event);
    }
    fl_channel_impair(channel, live->samples + done, LENGTH - done, NULL);
    assert_memory_equal(live->samples, scripted->samples, sizeof live->samples);
    fl_channel_destroy(channel);
    free(live);
    free(scripted);
}

static void gains_are_what_the_samples_met(void **state)
{
    script plan;
    script_a_bad_day(&plan);
    plan.channel.snr_db = HUGE_VAL;
    for (size_t i = 0; i < plan.scenario.n_timeline; i++)
        if (plan.events[i].setting == FL_SETTING(SNR))
            plan.events[i].value = HUGE_VAL;
    stream *in = random_stream();
    stream *out = impaired_in_cuts(&plan, LENGTH);
    for (size_t n = 0; n < LENGTH; n++) {
        const fl_cf32 sent = n < 1301 ? (fl_cf32){0, 0} : in->samples[n - 1301];
        assert_near(fl_cnorm(fl_csub(out->samples[n], fl_cmul(sent, out->gains[n]))), 0, 0);
    }
    free(in);
    free(out);
}

/* The noise ramps from 10 dB to 30 dB, so a record that is one sample out of place fails. */
static void check_records(size_t delay)
{
    script plan;
    script_start(&plan);
    plan.channel.snr_db = 10;
    plan.channel.loss_db = 3;
    plan.channel.delay_s = (double)delay / SCRIPT_RATE_HZ;
    plan.fading.doppler_hz = 500;
    script_add(&plan, EVENT(SNR, 0, .value = 30, .over_samples = LENGTH));
    script_add(&plan, EVENT(FADING_MODEL, 9500, .value = FL_FADING(RAYLEIGH)));
    fl_channel *channel = channel_of(&plan);
    stream *s = random_stream();
    size_t frame = 0;
    for (size_t n = 0; n < LENGTH; n += SCRIPT_FRAME) {
        const fl_channel_record *record =
            fl_channel_step(channel, s->samples + n, s->gains + n).record;
        const size_t first = frame * SCRIPT_FRAME + delay;
        assert_int_equal(record != NULL, first <= n);
        if (!record)
            continue;
        double gain = 0;
        double noise = 0;
        for (size_t i = first; i < first + SCRIPT_FRAME; i++) {
            gain += fl_cnorm(s->gains[i]) / SCRIPT_FRAME;
            noise += pow(10, -1 - 2.0 * (double)i / LENGTH) / SCRIPT_FRAME;
        }
        assert_int_equal(record->frame, frame++);
        assert_near(record->gain / gain, 1, 1e-5);
        assert_near(record->noise / noise, 1, 1e-5);
    }
    fl_channel_destroy(channel);
    free(s);
}

static void records_follow_frames_through_the_delay(void **state)
{
    const size_t delays[] = {0, 1, 999, 1000, 2345};
    for (size_t i = 0; i < FL_COUNT(delays); i++)
        check_records(delays[i]);
}

/* At no Doppler the taps hold still, so an impulse shows the response that a frame meets. */
static void gains_and_records_describe_the_impulse_response(void **state)
{
    fl_tap taps[] = {{.delay_s = 0.2e-6, .power_db = -1}, {.delay_s = 0.9e-6}, {.delay_s = 2e-6}};
    fl_tap *list[] = {&taps[0], &taps[1], &taps[2]};
    script plan;
    script_start(&plan);
    plan.channel.multipath = list;
    plan.channel.n_multipath = FL_COUNT(list);
    plan.channel.loss_db = 3;
    plan.fading.model = FL_FADING(RAYLEIGH);
    fl_channel *channel = channel_of(&plan);
    stream *s = fl_alloc(1, sizeof *s);
    s->samples[0].re = 1;
    assert_null(fl_channel_step(channel, s->samples, s->gains).record);
    const double gain = fl_channel_step(channel, s->samples + SCRIPT_FRAME, NULL).record->gain;

    double energy = 0;
    for (size_t n = 0; n < SCRIPT_FRAME; n++)
        energy += fl_cnorm(s->samples[n]);
    assert_near(gain / energy, 1, 1e-5);
    const size_t cursor = 12 + 1; /* the latency, and the second tap's nearest sample */
    assert_near(fl_cnorm(fl_csub(s->gains[cursor], s->samples[cursor])), 0, 1e-12);
    fl_channel_destroy(channel);
    free(s);
}

static void feedback_is_lost_by_the_setting_at_each_periods_start(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan, EVENT(FEEDBACK_LOSS, 2001, .value = 1, .for_samples = 2999));
    script_add(&plan, EVENT(FEEDBACK_LOSS, 10 * SCRIPT_FRAME, .value = 0.3));
    fl_channel *channel = channel_of(&plan);
    fl_cf32 samples[SCRIPT_FRAME] = {{0, 0}};
    for (int period = 0; period < 10; period++)
        assert_int_equal(fl_channel_step(channel, samples, NULL).feedback_lost,
                         period == 3 || period == 4);
    const int periods = 20000;
    double lost = 0;
    for (int period = 0; period < periods; period++)
        lost += fl_channel_step(channel, samples, NULL).feedback_lost;
    assert_near(lost / periods, 0.3, 5 * sqrt(0.3 * 0.7 / periods));
    fl_channel_destroy(channel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cuts_do_not_change_the_output),
        cmocka_unit_test(events_added_while_running_act_as_if_scripted),
        cmocka_unit_test(gains_are_what_the_samples_met),
        cmocka_unit_test(records_follow_frames_through_the_delay),
        cmocka_unit_test(gains_and_records_describe_the_impulse_response),
        cmocka_unit_test(feedback_is_lost_by_the_setting_at_each_periods_start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
