#include "nodes/wire/pacer.h"

#include "tests/support/check.h"

static const fl_timing millisecond_frames = {.symbol_rate_bd = 1e6, .frame_symbols = 1000};
static const uint64_t ms = 1000000;

static void late_wake_ups_do_not_add_up(void **state)
{
    fl_pacer pacer = fl_pacer_start(&millisecond_frames, 0.5, 7 * ms);
    for (uint64_t frame = 1; frame <= 10000; frame++) {
        const uint64_t due_ns = fl_pacer_next_ns(&pacer);
        assert_int_equal(due_ns, (7 + 2 * frame) * ms);
        assert_int_equal(fl_pacer_take(&pacer, 1, due_ns - 1), 0);
        assert_int_equal(fl_pacer_take(&pacer, 1, due_ns + ms), 1);
    }
}

static void it_catches_up_a_short_delay_but_not_a_long_one(void **state)
{
    fl_pacer pacer = fl_pacer_start(&millisecond_frames, 1, 0);
    assert_int_equal(fl_pacer_take(&pacer, 60, 100 * ms), 60);
    assert_int_equal(fl_pacer_take(&pacer, 60, 100 * ms), 40);
    assert_int_equal(fl_pacer_take(&pacer, 60, 9000 * ms), 60);
    assert_int_equal(fl_pacer_take(&pacer, 60, 9000 * ms), 0);
    assert_int_equal(fl_pacer_next_ns(&pacer), 9010 * ms);
}

static void frames_leave_ten_milliseconds_at_a_time(void **state)
{
    fl_pacer pacer = fl_pacer_start(&millisecond_frames, 1, 0);
    assert_int_equal(fl_pacer_take(&pacer, 60, 9 * ms), 0);
    assert_int_equal(fl_pacer_next_ns(&pacer), 10 * ms);
    assert_int_equal(fl_pacer_take(&pacer, 60, 10 * ms), 10);
    /* It never waits for frames that are not ready. */
    assert_int_equal(fl_pacer_take(&pacer, 3, 13 * ms), 3);
}

static void a_pause_holds_all_but_the_steps(void **state)
{
    fl_pacer pacer = fl_pacer_start(&millisecond_frames, 0, 0);
    assert_int_equal(fl_pacer_take(&pacer, 5, 0), 5);
    fl_pacer_pause(&pacer);
    assert_int_equal(fl_pacer_take(&pacer, 5, ms), 0);
    assert_int_equal(fl_pacer_next_ns(&pacer), UINT64_MAX);
    fl_pacer_step(&pacer);
    assert_int_equal(fl_pacer_take(&pacer, 5, ms), 1);
    assert_int_equal(fl_pacer_take(&pacer, 5, ms), 0);
    fl_pacer_set_speed(&pacer, 1, ms);
    fl_pacer_resume(&pacer, 500 * ms);
    assert_int_equal(fl_pacer_take(&pacer, 20, 512 * ms), 12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(late_wake_ups_do_not_add_up),
        cmocka_unit_test(it_catches_up_a_short_delay_but_not_a_long_one),
        cmocka_unit_test(frames_leave_ten_milliseconds_at_a_time),
        cmocka_unit_test(a_pause_holds_all_but_the_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
