#include "nodes/base/maths/random.h"
#include "tests/support/check.h"
#include "tools/sweep/interval.h"

static void assert_interval(fl_interval interval, double low, double high)
{
    assert_near(interval.low, low, 1e-5 * low);
    assert_near(interval.high, high, 1e-5 * high);
}

static void no_errors_and_all_errors_have_closed_forms(void **state)
{
    for (int power = 0; power <= 9; power++) {
        const double n = pow(10, power);
        assert_interval(fl_binomial_interval(0, n), 0, -expm1(log(0.025) / n));
        assert_interval(fl_binomial_interval(n, n), pow(0.025, 1 / n), 1);
    }
    assert_true(isnan(fl_binomial_interval(0, 0).high));
}

/* Ten events give 4.795389 to 18.390356, from the quantiles of chi-squared. */
static void rare_errors_reach_the_poisson_limits(void **state)
{
    assert_interval(fl_binomial_interval(10, 1e10), 4.795389e-10, 18.390356e-10);
}

static void common_errors_reach_the_normal_limits(void **state)
{
    const double half_width = 1.959964 * sqrt(0.3 * 0.7 / 1e10);
    const fl_interval interval = fl_binomial_interval(3e9, 1e10);
    assert_near(interval.low, 0.3 - half_width, 1e-3 * half_width);
    assert_near(interval.high, 0.3 + half_width, 1e-3 * half_width);
}

/* Twenty bursts of one size are worth twenty errors, however many bits they hold. */
static void equal_bursts_count_as_single_errors(void **state)
{
    fl_clusters clusters = {0};
    for (int frame = 0; frame < 100000; frame++)
        fl_clusters_add(&clusters, frame < 20 ? 50 : 0, 1000);
    const fl_interval bits = fl_clustered_interval(&clusters);
    const fl_interval frames = fl_binomial_interval(20, 100000);
    assert_near(bits.low / frames.low, 0.05, 1e-4);
    assert_near(bits.high / frames.high, 0.05, 1e-4);
}

static void one_group_tells_nothing_of_the_spread(void **state)
{
    fl_clusters clusters = {0};
    fl_clusters_add(&clusters, 10, 1000);
    assert_interval(fl_clustered_interval(&clusters), 0, 1);
}

/* Frames of 2000 bits, some hit by a burst whose length is geometric with a mean of 10. */
static double coverage(double hit_share, int frames, int trials)
{
    const fl_random random = {1, FL_STREAM_NOISE};
    const double rate = hit_share * 10 / 2000;
    uint64_t draw = 0;
    int covered = 0;
    for (int trial = 0; trial < trials; trial++) {
        fl_clusters clusters = {0};
        for (int frame = 0; frame < frames; frame++) {
            const bool hit = fl_random_uniform(random, draw++) < hit_share;
            const double length = 1 + floor(log1p(-fl_random_uniform(random, draw++)) / log(0.9));
            fl_clusters_add(&clusters, hit ? length : 0, 2000);
        }
        const fl_interval interval = fl_clustered_interval(&clusters);
        covered += interval.low <= rate && rate <= interval.high;
    }
    return (double)covered / trials;
}

/* The lower limit is 95% less four standard deviations of 2000 trials. */
static void bursts_are_covered_as_often_as_promised(void **state)
{
    assert_between(coverage(0.02, 500, 2000), 0.93, 0.995);
    assert_between(coverage(0.2, 500, 2000), 0.93, 0.995);
    assert_between(coverage(1, 50, 2000), 0.93, 0.995);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_errors_and_all_errors_have_closed_forms),
        cmocka_unit_test(rare_errors_reach_the_poisson_limits),
        cmocka_unit_test(common_errors_reach_the_normal_limits),
        cmocka_unit_test(equal_bursts_count_as_single_errors),
        cmocka_unit_test(one_group_tells_nothing_of_the_spread),
        cmocka_unit_test(bursts_are_covered_as_often_as_promised),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
