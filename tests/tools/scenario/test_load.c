#include "tests/tools/scenario/fixture.h"

static void values_reach_their_fields(void **state)
{
    fl_scenario *s = load("seed: 18446744073709551615\n"
                          "link: {symbol_rate: 9.6kBd, trellis_states: 64}\n"
                          "transmitter:\n"
                          "  adapt: off\n"
                          "  power_table: [{below: 0.05, step: -1dB}, {step: 2dB}]\n"
                          "channel: {snr: off, fading: rayleigh}\n"
                          "expect: [fer < 1%, {from: 1s, to: 2s, that: fer < 2%}]\n",
                          NULL);
    assert_true(s->seed == UINT64_MAX && s->duration_s == 10 && s->link->symbol_rate_bd == 9600);
    assert_true(s->link->trellis_states == 64 && s->link->frame_symbols == 2048);
    assert_int_equal(s->transmitter->adapt, FL_ADAPT(OFF));
    assert_true(s->transmitter->power_table[0]->metric_below == 0.05);
    assert_true(isinf(s->transmitter->power_table[1]->metric_below) && isinf(s->channel->snr_db));
    assert_true(s->channel->fading->model == FL_FADING(RAYLEIGH));
    assert_true(s->channel->fading->doppler_hz == 2 && s->channel->fading->k_factor_db == 10);
    assert_true(s->expect[0]->from_sample == 0 && s->expect[0]->to_sample == UINT64_MAX);
    assert_true(s->expect[1]->from_sample == 9600 && s->expect[1]->to_sample == 19200);
    fl_scenario_free(s);
}

static void entries_become_events_in_time_order(void **state)
{
    fl_scenario *s = load("timeline:\n"
                          "- {at: 2s, fading: {model: rician, doppler: 5Hz, k_factor: 3dB}}\n"
                          "- {at: 1.0000006s, snr: 8dB, for: 50ms, every: 1s, count: 3}\n"
                          "- {at: 2s, mode: auto}\n",
                          NULL);
    static const fl_setting order[] = {FL_SETTING(SNR), FL_SETTING(FADING_MODEL),
                                       FL_SETTING(DOPPLER), FL_SETTING(K_FACTOR), FL_SETTING(MODE)};
    assert_int_equal(s->n_timeline, FL_COUNT(order));
    for (size_t i = 0; i < FL_COUNT(order); i++)
        assert_int_equal(s->timeline[i]->setting, order[i]);
    const fl_event *burst = s->timeline[0];
    assert_true(burst->at_sample == 1000001 && burst->for_samples == 50000);
    assert_true(burst->every_samples == 1000000 && burst->count == 3 && burst->value == 8);
    assert_true(isnan(s->timeline[4]->value));
    fl_scenario_free(s);
}

/* Each row is a scenario, an override or NULL, and a plain way to say the same. */
static void other_spellings_and_defaults_give_the_same_run(void **state)
{
    static const char *const rows[][3] = {
        {"", NULL, "{}"},
        {"{\"channel\":{\"snr\":\"9 db\"},\n\t\"transmitter\":{\"adapt\":false}}", NULL,
         "{channel.snr: 9dB, transmitter.adapt: off}"},
        {"channel:\r\u00a0\u00a0snr:\u00a09dB\r", NULL, "channel.snr: 9dB"},
        {"timeline: {phase_jump: 90\xb0, at: 5\xb5s}", NULL,
         "timeline: {at: 5us, phase_jump: 90deg}"},
        {"x-hit: &hit {loss: 3dB, at: 1s}\ntimeline: [*hit, {<<: *hit, at: 2s}]",
         "timeline.0.loss=4dB", "timeline: [{at: 1s, loss: 4dB}, {at: 2s, loss: 3dB}]"},
        {"timeline:\nchannel:\n---\n", NULL, "{}"},
        {"expect: [fer < 1%]", "expect=[]", "{}"},
        {"{}", "timeline.0={loss: 1dB}", "timeline: [{at: 0s, loss: 1dB}]"},
        {"channel.fading: {model: rician, doppler: 9Hz}", "channel.fading={model: rayleigh}",
         "channel.fading: rayleigh"},
        {"channel.fading: {model: rician, doppler: 9Hz}", "channel.fading=none",
         "channel.fading: {model: none, doppler: 9Hz}"},
        {"{}", "transmitter.modes=[64QAM-TCM,16qam-tcm]",
         "transmitter: {mode: 16qam-tcm, modes: [64qam-tcm, 16qam-tcm]}"},
        {"transmitter.modes: [qpsk-1/2, 8psk-tcm]", NULL,
         "transmitter: {mode: 8psk-tcm, modes: [qpsk-1/2, 8psk-tcm]}"},
        {"transmitter.max_power: -40dB", NULL,
         "transmitter: {power: -40dB, min_power: -40dB, max_power: -40dB}"},
        {"transmitter: {adapt: off, power: 3dB}", NULL,
         "transmitter: {adapt: off, power: 3dB, max_power: 3dB}"},
        {"timeline: {at: 1s, power: -9dB, over: 1s}", "transmitter.adapt=off",
         "transmitter.adapt: off\ntimeline: [{at: 1s, power: 0dB}, {at: 1s, power: -9dB, over: "
         "1s}]"},
    };
    for (size_t i = 0; i < FL_COUNT(rows); i++)
        assert_same_run(load(rows[i][0], rows[i][1]), load(rows[i][2], NULL));
}

static void a_bad_scenario_is_refused_with_its_line_and_cause(void **state)
{
    static const char *const rows[][2] = {
        {"seed: 1\nchanel:\n  snr: 3dB", "s.yaml:2: unknown key 'chanel'; did you mean 'channel'?"},
        {"channel:\nsnr: 3dB", "s.yaml:2: unknown key 'snr' here; did you mean 'channel.snr'?"},
        {"seed: 1\n\nseed: 2", "s.yaml:3: the key 'seed' is repeated; it is also on line 1"},
        {"channel.snr: 1dB\nchannel: {snr: 2dB}", "s.yaml:2: the key 'channel.snr' is repeated"},
        {"channel:\n  snr: 10", "s.yaml:2: channel.snr: '10' needs a unit, as in 10dB"},
        {"channel:\n\tsnr: 10dB", "s.yaml:2: a tab indents this line"},
        {"channel:\n  snr:10dB", "a space after each colon"},
        {"channel: {snr: 8,5dB}", "write decimals with a point"},
        {"channel:\n  snr:\n", "s.yaml:2: channel.snr has no value"},
        {"seed: 1\n---\nseed: 2", "s.yaml:3: a second YAML document"},
        {"seed: !include x", "the tag '!include'"},
        {"x-a: &a [*a]", "the alias *a"},
        {"seed: 18446744073709551616", "above the largest whole number"},
        {"link.frame_symbols: 255", "255 is out of range; it runs from 256 to 65536"},
        {"link.trellis_states: 12", "not a power of two"},
        {"link.feedback_delay: 1h", "in flight"},
        {"channel.fading: {model: rayleigh, doppler: 101kHz}", "10% of the symbol rate"},
        {"channel.frequency_offset: -0.6MHz", "50% of the symbol rate"},
        {"channel.fading.doppler: 5Hz", "without a fading model"},
        {"timeline: {fading: {doppler: 5Hz}}", "without a fading model"},
        {"channel.fading.spectrum: gaussian", "without a fading model"},
        {"channel.multipath: evo", "did you mean 'eva'?"},
        {"channel.multipath: [epa, eva]", "expected 'key: value' pairs"},
        {"channel.multipath:\n- {}\n- {delay: -1us}", "s.yaml:3: delay: -1us is out of range"},
        {"channel.multipath:\n- {}\n- {delay: 5s}", "s.yaml:3: a tap's delay of 5s is past"},
        {"{channel.multipath: etu, link.symbol_rate: 2kBd}", "set channel.fading.doppler"},
        {"timeline: {multipath: eva}", "the taps cannot change during a run"},
        {"timeline: {echo_gain: -3dB}", "no effect without taps"},
        {"channel.tone.frequency: 1kHz", "off until it has a power"},
        {"channel.tone: {power: 0dB, frequency: 0.6MHz}", "50% of the symbol rate"},
        {"timeline: {tone: -3dB, over: 1s}", "tone.power cannot ramp from 'off'"},
        {"timeline: {fading.spectrum: gaussian, over: 1s}", "changes at once"},
        {"transmitter.mode: 8psk", "did you mean '8psk-tcm'?"},
        {"transmitter.modes: []", "at least one mode"},
        {"transmitter.modes: [qpsk, qpsk]", "qpsk twice"},
        {"transmitter.power: 3dB", "3dB is above transmitter.max_power, 0dB"},
        {"transmitter: {min_power: -1dB, max_power: -2dB}", "-1dB is above transmitter.max_power"},
        {"transmitter.power_table: [{step: 1dB}, {below: 1, step: 1dB}]", "can never apply"},
        {"timeline:\n- {at: 1s}", "s.yaml:2: this entry changes nothing"},
        {"timeline: {delay: 1ms}", "the delay cannot change during a run"},
        {"timeline: {snr: off, over: 1s}", "cannot ramp to 'off'"},
        {"channel.snr: off\ntimeline: {snr: 3dB, over: 1s}", "cannot ramp from 'off'"},
        {"timeline: {mode: qpsk, over: 1s}", "takes no 'over'"},
        {"timeline: {phase_jump: 1rad, over: 1s}", "takes no 'over'"},
        {"timeline: {loss: 1dB, for: 2s, every: 1s}", "'every' is shorter than 'for'"},
        {"timeline: {loss: 1dB, for: 100ns}", "shorter than one sample"},
        {"timeline: {loss: 1dB, count: 2}", "'count' needs 'every'"},
        {"duration: 1h\ntimeline: {loss: 1dB, every: 1us}", "limit of 10000000 repeats"},
        {"expect:\n- fer < 1%\n- ferr < 1%", "s.yaml:3: "},
        {"expect: {from: 2s, to: 1s, that: fer < 1%}", "the window is empty"},
        {"expect: {from: 2s}", "the key 'that' is missing"},
    };
    for (size_t i = 0; i < FL_COUNT(rows); i++)
        assert_refused(rows[i][0], NULL, rows[i][1]);
}

static void a_bad_override_is_refused_by_name(void **state)
{
    static const char *const rows[][2] = {
        {"channel.srn=3dB", "--set channel.srn=3dB: unknown key 'srn'; did you mean 'snr'?"},
        {"duration=5", "--set duration=5: duration: '5' needs a unit"},
        {"duration", "expected key.path=value"},
        {"channel=", "no value"},
        {"seed.x=1", "'seed' has no keys under it"},
        {"timeline.1.at=1s", "there is no item '1'"},
        {"transmitter.modes=[qpsk", "--set transmitter.modes=[qpsk: bad YAML"},
    };
    for (size_t i = 0; i < FL_COUNT(rows); i++)
        assert_refused("{}", rows[i][0], rows[i][1]);
}

static void what_is_saved_loads_as_the_same_run(void **state)
{
    write_text("in.csv", "time,snr\n0,-\n0.3333,0.30000000000000004\n7.77,-3\n86400.1,1e-7\n");
    static const char *const rates[] = {"link.symbol_rate=1MBd", "link.symbol_rate=2400.7Bd",
                                        "link.symbol_rate=333.333MBd"};
    static const char *const text =
        "seed: 18446744073709551615\nduration: 11.1min\n"
        "transmitter: {modes: [qpsk, bpsk], power_table: [{below: 1e-7, step: 1dB}, {step: 0dB}]}\n"
        "channel: {snr: off, feedback_loss: 7%, delay: 33.3us, fading: rician}\n"
        "channel.multipath: [{static: on}, {delay: 1.37us, power: -3.3dB, phase: 1rad}]\n"
        "timeline:\n"
        "- {at: 5s, echo_gain: off, tone: {power: -9dB, frequency: -77Hz}}\n"
        "- {at: 6s, fading.spectrum: gaussian, tone: off}\n"
        "- {at: 0.123456789s, phase_jump: 1.57rad, every: 1.1s, count: 4}\n"
        "- {at: 1s, fading: {model: none, doppler: 3mHz}, over: 0.7s}\n"
        "- {at: 2s, power: -3dB, over: 1s, for: 2s, every: 3s}\n"
        "- {at: 3s, mode: auto, power: auto, snr: off}\n"
        "- {at: 4s, trace: {file: in.csv, sets: snr, speed: 3}}\n"
        "- {at: 1s, trace: {file: in.csv, sets: frequency_offset}, every: 1min}\n"
        "expect: [\"fer\\t< 1%\", {from: 0.1234s, to: 3.3s, that: mean(power_db) > -1dB}]\n";
    for (size_t i = 0; i < FL_COUNT(rates); i++) {
        fl_scenario *original = load(text, rates[i]);
        fl_error error;
        assert_true(fl_scenario_save(original, ".", &error));
        fl_scenario *saved = fl_scenario_load("scenario.yaml", NULL, 0, &error);
        if (!saved)
            fail_msg("%s", error.message);
        assert_same_run(original, saved);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_reach_their_fields),
        cmocka_unit_test(entries_become_events_in_time_order),
        cmocka_unit_test(other_spellings_and_defaults_give_the_same_run),
        cmocka_unit_test(a_bad_scenario_is_refused_with_its_line_and_cause),
        cmocka_unit_test(a_bad_override_is_refused_by_name),
        cmocka_unit_test(what_is_saved_loads_as_the_same_run),
    };
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
