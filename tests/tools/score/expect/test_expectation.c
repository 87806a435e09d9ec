#include "nodes/base/memory.h"
#include "tests/tools/score/made_up_link.h"

#define END UINT64_MAX

static fl_verdict judged(const char *that, uint64_t from, uint64_t to, unsigned frames,
                         double delay_s)
{
    made_up_link link;
    describe(&link, 100);
    link.channel.delay_s = delay_s;
    expect(&link, that, from, to);
    start(&link);
    const fl_summary *summary = play(&link, frames, bad_day);
    const fl_verdict verdict = summary->verdicts[0];
    assert_int_equal(summary->passed, frames == 100 && fl_verdict_allows_pass(&verdict));
    fl_results_destroy(link.results);
    return verdict;
}

static void verdicts_match_a_count_by_hand(void **state)
{
    static const struct {
        const char *that;
        uint64_t from, to;
        bool holds;
        const char *finding;
    } cases[] = {
        {"fer <= 6%", 0, END, true, "6%"},
        {"fer<0.06", 0, END, false, "6%; at fault from frame 21 (0.021 s)"},
        {"fer == 0", 0, 20000, true, "0%"},
        {"fer == 0", 0, 20001, false, "4.76%; at fault from frame 20 (0.02 s)"},
        {"frames == 9", 20001, 30000, true, "9"},
        {"frames_lost < 6", 0, END, false, "6; at fault from frame 30 (0.03 s)"},
        {"sync_losses == 1", 20000, 21000, true, "1"},
        {"worst_outage_frames == 2", 23000, END, true, "2"},
        {"bit_errors == 3", 0, END, true, "3"},
        {"goodput_bps > 790kbps", 40000, END, true, "800 kbps"},
        {"mean_power_db == -10", 60000, END, true, "-10 dB"},
        {"wall_seconds < 1s", 0, END, false, "2 s"},
        {"mode_share(8PSK-TCM) > 50%", 0, END, true, "60%"},
        {"mode_share(64qam-tcm) == 0", 0, END, true, "0%"},
        {"mode == 16qam-tcm", 60000, END, true, "16qam-tcm throughout"},
        {"mode == 8psk-tcm", 0, END, false, "16qam-tcm on frame 60 (0.06 s)"},
        {"mode != bpsk", 0, END, true, "on every frame"},
        {"snr_db > 9 dB", 0, END, true, "10 dB at worst"},
        {"locked == true", 0, END, false, "0 on frame 20 (0.02 s)"},
        {"mean(delivered) >= 94%", 0, END, true, "94%"},
        {"mean( power_db ) == -4dB", 0, END, true, "-4 dB"},
        {"min(power_db) > -1dB", 0, END, false, "-10 dB; at fault from frame 60 (0.06 s)"},
        {"max(bit_errors) == 3", 0, END, true, "3"},
        {"mean(snr_estimate_db) == 19.5dB", 0, END, true, "19.5 dB"},
        /* What was not measured never passes. */
        {"snr_estimate_db > 0dB", 0, END, false, "not measured on frame 20 (0.02 s)"},
        {"ber != 1%", 20000, 25000, false, "not measured; at fault from frame 20 (0.02 s)"},
        {"max(metric_sum) < 99", 20000, 25000, false,
         "not measured; at fault from frame 20 (0.02 s)"},
        /* The five frames between the two outages are too few to be a recovery. */
        {"recovery_time < 11ms", 20500, END, true, "10.5 ms"},
        {"recovery_time < 1s", 20500, 40000, false, "no recovery; at fault from frame 20 (0.02 s)"},
        {"recovery_time < 1ms", 30250, END, true, "750 us"},
        {"recovery_time == 2ms", 29000, END, true, "2 ms"},
        {"recovery_time == 0s", 40500, END, true, "0 s"},
    };
    for (size_t i = 0; i < FL_COUNT(cases); i++) {
        const fl_verdict verdict = judged(cases[i].that, cases[i].from, cases[i].to, 100, 0);
        assert_string_equal(fl_verdict_finding(&verdict).text, cases[i].finding);
        if (verdict.outcome != (cases[i].holds ? FL_OUTCOME_PASSED : FL_OUTCOME_FAILED))
            fail_msg("'%s' is %s", cases[i].that, fl_outcome_name(verdict.outcome));
    }
}

static void recovery_counts_the_frames_in_flight(void **state)
{
    assert_near(judged("recovery_time < 1s", 60500, END, 100, 0.04).measured, 10.5e-3, 1e-12);
}

static void a_pin_holds_fails_or_is_stale(void **state)
{
    const fl_verdict wrong = judged("digest == 1-0123456789abcdef", 0, END, 100, 0);
    assert_int_equal(wrong.outcome, FL_OUTCOME_FAILED);
    const fl_phrase pin = fl_phrase_of("digest == %s", fl_verdict_finding(&wrong).text);
    assert_int_equal(judged(pin.text, 0, END, 100, 0).outcome, FL_OUTCOME_PASSED);
    assert_int_equal(judged(pin.text, 1, END, 100, 0).outcome, FL_OUTCOME_FAILED);
    const fl_verdict stale = judged("digest == 0-0123456789abcdef", 0, END, 100, 0);
    assert_int_equal(stale.outcome, FL_OUTCOME_STALE);
    assert_true(fl_verdict_allows_pass(&stale));
}

static void only_a_whole_window_is_judged(void **state)
{
    assert_int_equal(judged("fer < 50%", 0, 50000, 50, 0).outcome, FL_OUTCOME_PASSED);
    assert_int_equal(judged("fer < 50%", 0, 50001, 50, 0).outcome, FL_OUTCOME_UNFINISHED);
}

static void a_window_with_no_frames_is_an_error(void **state)
{
    static const uint64_t windows[][2] = {{1001, 2000}, {99001, END}, {5000, 5000}, {9000, 2000}};
    for (size_t i = 0; i < FL_COUNT(windows); i++) {
        made_up_link link;
        describe(&link, 100);
        expect(&link, "fer < 1%", windows[i][0], windows[i][1]);
        assert_null(fl_results_create(&link.scenario, NULL, &link.error));
        assert_int_equal(link.error.status, FL_BAD_INPUT);
        assert_contains(link.error.message, "no frame starts in the window");
    }
}

static void mistakes_are_named(void **state)
{
    static const char *const cases[][2] = {
        {"", "should compare a quantity with a value"},
        {"fer", "should compare"},
        {"fer <", "should compare"},
        {"sync_loses < 2", "did you mean 'sync_losses'"},
        {"mean(powr_db) < 2", "did you mean 'power_db'"},
        {"meen(power_db) < 2", "did you mean 'mean'"},
        {"mean(power_db < 2", "should end with ')'"},
        {"mean(fer) < 2%", "without mean()"},
        {"max(mode) == qpsk", "modes have no max"},
        {"mode > qpsk", "no order"},
        {"mode == 8psk-tmc", "did you mean '8psk-tcm'"},
        {"mode_share > 5%", "needs a mode"},
        {"fer = 2%", "use <, <=, >, >=, == or !="},
        {"1% < fer < 2%", "several comparisons"},
        {"fer < 2", "not from 0% to 100%"},
        {"fer < 2dB", "fer (the share of frames lost)"},
        {"fer < nan", "fer ("},
        {"frames_lost < 2%", "frames_lost ("},
        {"recovery_time < 10", "recovery_time ("},
        {"delivered > 0.9", "mean(delivered)"},
        {"digest == 1-12", "not a digest"},
    };
    for (size_t i = 0; i < FL_COUNT(cases); i++) {
        fl_error error;
        assert_false(fl_expectation_check(cases[i][0], &error));
        assert_int_equal(error.status, FL_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(verdicts_match_a_count_by_hand),
        cmocka_unit_test(recovery_counts_the_frames_in_flight),
        cmocka_unit_test(a_pin_holds_fails_or_is_stale),
        cmocka_unit_test(only_a_whole_window_is_judged),
        cmocka_unit_test(a_window_with_no_frames_is_an_error),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
