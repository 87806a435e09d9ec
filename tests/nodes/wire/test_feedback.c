#include "nodes/wire/feedback.h"

#include "tests/support/check.h"

static void add(fl_feedback *feedback)
{
    fl_report report = FADELINK__REPORT__INIT;
    report.period = feedback->reports;
    report.metric_sum = 0.5 * (double)report.period;
    fl_feedback_add(feedback, &report);
}

static void frame_n_gets_the_report_of_period_n_minus_d(void **state)
{
    for (uint64_t d = 1; d <= 256; d *= 4) {
        fl_feedback feedback = fl_feedback_start(&(fl_timing){.feedback_frames = d});
        for (uint64_t n = 0; n < 20000; n++) {
            /* Reports come in bursts, as late as they may. */
            if (fl_feedback_ready(&feedback) == 0)
                for (uint64_t i = 0; i <= n % d; i++)
                    add(&feedback);
            const fl_report *report = fl_feedback_next(&feedback);
            assert_int_equal(report != NULL, n >= d);
            if (report) {
                assert_int_equal(report->period, n - d);
                assert_near(report->metric_sum, 0.5 * (double)(n - d), 0);
            }
        }
        /* Each takes under 20 bytes; the queue may be half spent, and grows by half. */
        assert_in_range(feedback.queue.capacity, 0, 3 * 20 * (d + 1));
        fl_feedback_free(&feedback);
    }
}

static void a_lost_report_keeps_only_its_period(void **state)
{
    fl_report report = FADELINK__REPORT__INIT;
    report.period = 7;
    report.locked = true;
    report.mode = 3;
    assert_int_equal(fl_report_as_heard(&report, false).mode, 3);

    const fl_report heard = fl_report_as_heard(&report, true);
    uint8_t bytes[64];
    assert_int_equal(fadelink__report__pack(&heard, bytes), 4);
    assert_memory_equal(bytes, "\x08\x07\x10\x01", 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frame_n_gets_the_report_of_period_n_minus_d),
        cmocka_unit_test(a_lost_report_keeps_only_its_period),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
