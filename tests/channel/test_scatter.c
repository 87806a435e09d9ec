#include "channel/scatter.h"

#include "nodes/base/memory.h"
#include "tests/support/check.h"

/* The spline's value at a knot weighs five of them, so with these taps the process is one filter
 * of white noise. Its autocorrelation is then a sum, free of any sampling error. */
static double tap_at_knots(const fl_doppler_filter *filter, int k)
{
    const double weights[] = {1, 26, 66, 26, 1};
    double sum = 0;
    for (int i = -2; i <= 2; i++)
        if (abs(k + i) <= FL_DOPPLER_REACH)
            sum += weights[i + 2] / 120 * filter->taps[abs(k + i)];
    return sum;
}

static double autocorrelation(const fl_doppler_filter *filter, int lag)
{
    double sum = 0;
    for (int k = -FL_DOPPLER_REACH - 2; k <= FL_DOPPLER_REACH + 2; k++)
        sum += tap_at_knots(filter, k) * tap_at_knots(filter, k + lag);
    return sum;
}

static void the_filter_has_the_autocorrelation_j0(void **state)
{
    fl_doppler_filter filter;
    fl_doppler_filter_jakes(&filter);
    for (int lag = 0; lag <= 2 * FL_DOPPLER_REACH; lag++) {
        const double sum = autocorrelation(&filter, lag);
        const double cycles = (double)lag / FL_KNOTS_PER_CYCLE;
        const double ideal = j0(2 * M_PI * cycles);
        assert_near(sum, ideal * exp(-cycles * cycles / (2 * 32 * 32)), 0.001);
        assert_near(sum, ideal, cycles <= 10 ? 0.005 : 0.03);
    }
}

/* The tails reach half the knot rate, where the spline's images add 0.16% to the power at a knot.
 */
static void a_gaussian_spectrum_has_a_gaussian_autocorrelation(void **state)
{
    fl_doppler_filter filter;
    fl_doppler_filter_gaussian(&filter);
    for (int lag = 0; lag <= 2 * FL_DOPPLER_REACH; lag++) {
        const double radians = 2 * M_PI * 0.5 * lag / FL_KNOTS_PER_CYCLE; /* at one deviation */
        assert_near(autocorrelation(&filter, lag), exp(-radians * radians / 2), 0.002);
    }
}

static void paths_are_uncorrelated(void **state)
{
    fl_doppler_filter filter;
    fl_doppler_filter_jakes(&filter);
    fl_scatter a = fl_scatter_of(fl_cpu_simd(), 1, 0, &filter);
    fl_scatter b = fl_scatter_of(fl_cpu_simd(), 1, 1, &filter);
    const int cycles = 20000;
    fl_cf32 sum = {0, 0};
    for (int cycle = 0; cycle < cycles; cycle++) {
        fl_cf32 from_a[10 + FL_SPLINE_GROUP];
        fl_cf32 from_b[FL_COUNT(from_a)];
        fl_scatter_travel(&a, 0.1, 0, 1, from_a, 10);
        fl_scatter_travel(&b, 0.1, 0, 1, from_b, 10);
        sum = fl_cadd(sum, fl_cmul_conj(from_a[0], from_b[0]));
    }
    /* The variance is the sum of the squared autocorrelation over whole cycles, below 2. */
    assert_near(sqrtf(fl_cnorm(sum)) / cycles, 0, 4 * sqrt(2.0 / cycles));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_filter_has_the_autocorrelation_j0),
        cmocka_unit_test(a_gaussian_spectrum_has_a_gaussian_autocorrelation),
        cmocka_unit_test(paths_are_uncorrelated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
