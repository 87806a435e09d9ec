/* Statistical limits are five standard errors of the figure, from the number of samples. */
#include "nodes/base/maths/random.h"

#include <Random123/philox.h>
#include <complex.h>

#include "nodes/base/maths/gaussian.h"
#include "nodes/base/memory.h"
#include "tests/support/check.h"

static const fl_random noise = {0x0123456789abcdef, FL_STREAM_NOISE};

/* The first of the known answers that Salmon and others published with Philox4x32-10. */
static void philox_gives_its_known_answer(void **state)
{
    const uint32_t expected[] = {0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8};
    uint8_t bytes[sizeof expected];
    fl_random_bytes((fl_random){0, FL_STREAM_PAYLOAD}, 0, bytes, sizeof bytes);
    assert_memory_equal(bytes, expected, sizeof bytes);
}

static void seed_stream_and_index_make_key_and_counter(void **state)
{
    uint8_t bytes[40] = {0};
    fl_random_bytes(noise, 0x500000007, bytes, 37);
    const philox4x32_key_t key = {{0x89abcdef, 0x01234567}};
    for (uint32_t part = 0; part < 3; part++) {
        const philox4x32_ctr_t counter = {{7, 5, part, 1}};
        const philox4x32_ctr_t block = philox4x32(counter, key);
        assert_memory_equal(bytes + 16 * part, block.v, part < 2 ? 16 : 5);
    }
    assert_int_equal(bytes[37], 0);
}

static void uniform_values_fill_the_interval_evenly(void **state)
{
    const double draws = 100000;
    double tenths[10] = {0};
    for (uint64_t i = 0; i < (uint64_t)draws; i++) {
        const double u = fl_random_uniform(noise, i);
        assert_true(u >= 0 && u < 1);
        tenths[(int)(10 * u)]++;
    }
    for (size_t i = 0; i < FL_COUNT(tenths); i++)
        assert_near(tenths[i], draws / 10, 5 * sqrt(draws * 0.1 * 0.9));
}

static void gaussian_samples_are_box_muller_by_libm(void **state)
{
    fl_cf32 samples[4096];
    fl_random_gaussian(noise, 0, samples, FL_COUNT(samples));
    for (size_t n = 0; n < FL_COUNT(samples); n++) {
        uint32_t words[2][2];
        fl_random_bytes(noise, n / 2, (uint8_t *)words, sizeof words);
        const double u = ((words[n % 2][0] >> 1) + 0.5) * 0x1p-31;
        const double complex sample = samples[n].re + I * samples[n].im;
        const double complex direction = cexp(2 * M_PI * I * words[n % 2][1] * 0x1p-32);
        assert_near(fl_cnorm(samples[n]), -log(u), 5e-7 * (1 - log(u)));
        assert_near(carg(sample / direction), 0, 3e-7);
    }
}

static void the_extreme_words_give_zero_and_past_six_sigma(void **state)
{
    const uint32_t words[2 * FL_GAUSSIAN_BATCH] = {0, 0, UINT32_MAX, 0};
    fl_cf32 samples[FL_GAUSSIAN_BATCH];
    fl_box_muller(words, samples);
    assert_near(samples[0].re * M_SQRT2, sqrt(64 * M_LN2), 1e-5);
    assert_near(fl_cnorm(samples[1]), 0, 1e-9);
}

static void tails_follow_the_normal_distribution(void **state)
{
    const uint64_t count = 1 << 26;
    double beyond[6] = {0}; /* parts further out than each whole number of sigmas */
    fl_cf32 samples[4096];
    for (uint64_t first = 0; first < count; first += FL_COUNT(samples)) {
        fl_random_gaussian(noise, first, samples, FL_COUNT(samples));
        for (int sigmas = 1; sigmas < 6; sigmas++) {
            const float limit = (float)(sigmas * M_SQRT1_2);
            int found = 0;
            for (size_t i = 0; i < FL_COUNT(samples); i++)
                found += (fabsf(samples[i].re) > limit) + (fabsf(samples[i].im) > limit);
            beyond[sigmas] += found;
        }
    }
    for (int sigmas = 1; sigmas < 6; sigmas++) {
        const double expected = 2 * (double)count * erfc(sigmas * M_SQRT1_2);
        assert_near(beyond[sigmas], expected, 5 * sqrt(expected));
    }
}

/* The second start lies just before the counter's low word carries. */
static void any_cut_and_instruction_set_give_the_same_bits(void **state)
{
    const uint64_t starts[] = {0, (UINT64_C(1) << 33) - 128};
    for (size_t i = 0; i < FL_COUNT(starts); i++) {
        fl_cf32 whole[512];
        fl_random_gaussian_with(FL_SIMD_SCALAR, noise, starts[i], whole, FL_COUNT(whole));
        for (fl_simd simd = FL_SIMD_SCALAR; simd <= fl_cpu_simd(); simd++) {
            for (size_t count = 0; count < 300; count++) {
                const size_t skipped = count * 7 % 131;
                fl_cf32 part[FL_COUNT(whole)] = {{0, 0}};
                fl_random_gaussian_with(simd, noise, starts[i] + skipped, part + skipped, count);
                assert_memory_equal(part + skipped, whole + skipped, count * sizeof *part);
                assert_near(fl_cnorm(part[skipped + count]), 0, 0);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(philox_gives_its_known_answer),
        cmocka_unit_test(seed_stream_and_index_make_key_and_counter),
        cmocka_unit_test(uniform_values_fill_the_interval_evenly),
        cmocka_unit_test(gaussian_samples_are_box_muller_by_libm),
        cmocka_unit_test(the_extreme_words_give_zero_and_past_six_sigma),
        cmocka_unit_test(tails_follow_the_normal_distribution),
        cmocka_unit_test(any_cut_and_instruction_set_give_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
