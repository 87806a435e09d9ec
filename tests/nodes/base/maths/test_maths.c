/* The portable functions against the C library's. */
#include "nodes/base/maths/maths.h"

#include "tests/support/check.h"

static void exp_and_log_match_libm(void **state)
{
    for (int i = -2000; i <= 2000; i++) {
        const double x = i * 0.3371;
        assert_near(fl_exp(x) / exp(x), 1, 1e-15);
        assert_near(fl_log(exp(x)), log(exp(x)), 4e-16 * (1 + fabs(x)));
    }
}

static void extremes_keep_their_meaning(void **state)
{
    assert_true(fl_db_to_power(-INFINITY) == 0);
    assert_true(fl_db_to_power(0) == 1);
    assert_true(fl_db_to_power(INFINITY) == INFINITY);
    assert_true(fl_power_to_db(0) == -INFINITY);
    assert_true(fl_power_to_db(1) == 0);
    assert_true(isnan(fl_log(-1)) && isnan(fl_exp(NAN)));
    assert_near(fl_db_to_amplitude(-20), 0.1, 1e-16);
}

static void angles_match_libm(void **state)
{
    for (int i = -1000; i <= 1000; i++) {
        const double turns = i * 0.00173;
        assert_near(fl_sin_turns(turns), sin(2 * M_PI * turns), 3e-15);
        assert_near(fl_cos_turns(turns), cos(2 * M_PI * turns), 3e-15);
        const fl_cf32 z = fl_cscale(fl_phasor(turns), 3);
        assert_near(fl_angle_turns(z), atan2((double)z.im, (double)z.re) / (2 * M_PI), 1e-15);
    }
}

static void quarter_turns_are_exact(void **state)
{
    const fl_cf32 quarter = fl_phasor(1000.25);
    assert_true(quarter.re == 0 && quarter.im == 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exp_and_log_match_libm),
        cmocka_unit_test(extremes_keep_their_meaning),
        cmocka_unit_test(angles_match_libm),
        cmocka_unit_test(quarter_turns_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
