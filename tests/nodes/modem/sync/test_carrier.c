#include "nodes/modem/sync/carrier.h"

#include <complex.h>

#include "nodes/base/maths/random.h"
#include "tests/support/check.h"

static double complex widened(fl_cf32 z)
{
    return z.re + I * (double)z.im;
}

static fl_cf32 narrowed(double complex z)
{
    return (fl_cf32){(float)creal(z), (float)cimag(z)};
}

static double complex phasor(double turns)
{
    return cexp(2 * M_PI * I * turns);
}

static double dft_peak(const fl_cf32 *record, size_t size)
{
    double peak = 0;
    double strongest = 0;
    for (size_t bin = 0; bin < size; bin++) {
        const double turns = (double)bin / (double)size - 0.5;
        double complex sum = 0;
        for (size_t i = 0; i < size; i++)
            sum += widened(record[i]) * phasor(-turns * (double)i);
        peak = cabs(sum) > strongest ? turns : peak;
        strongest = fmax(cabs(sum), strongest);
    }
    return peak;
}

/* In noise any bin may be the peak, and by little, so all of them have to be right. */
static void the_fft_peaks_where_the_dft_does(void **state)
{
    for (size_t size = 2; size <= 256; size *= 2) {
        fl_spectrum spectrum = fl_spectrum_create(size / 2 + 1);
        assert_int_equal(spectrum.size, size);
        for (uint64_t seed = 0; seed < 40; seed++) {
            fl_random_gaussian((fl_random){seed, FL_STREAM_NOISE}, 0, spectrum.record, size);
            const double expected = dft_peak(spectrum.record, size);
            assert_near(fl_spectrum_peak(&spectrum), expected, 0);
        }
        fl_spectrum_destroy(&spectrum);
    }
}

enum {
    SIGHTINGS = 76,
    SPACING = 27,
    SYMBOLS = SIGHTINGS * SPACING,
    FRAMES = 400,
};

typedef struct {
    double frequency; /* in turns per symbol */
    double ripple;    /* of the gain, twice in a frame */
    double noise;     /* a sighting's variance */
} conditions;

static double complex true_gain(conditions given, uint64_t frame, double time)
{
    return phasor(0.37 * (double)frame + given.frequency * time) *
           (1 + given.ripple * phasor(2 * time / SYMBOLS));
}

/* Mean squares over many frames. */
typedef struct {
    double frequency, symbol;
} errors;

static errors errors_in(conditions given)
{
    fl_carrier carrier = fl_carrier_create(SIGHTINGS);
    errors sum = {0};
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        fl_cf32 noise[SIGHTINGS];
        fl_random_gaussian((fl_random){frame, FL_STREAM_NOISE}, 0, noise, SIGHTINGS);
        fl_carrier_begin(&carrier, SIGHTINGS);
        for (size_t i = 0; i < SIGHTINGS; i++) {
            const float time = SPACING * ((float)i + 0.5F);
            carrier.sightings[i] = (fl_sighting){
                time, 1,
                narrowed(true_gain(given, frame, time) + sqrt(given.noise) * widened(noise[i]))};
        }
        fl_carrier_acquire(&carrier, SPACING);
        fl_carrier_fit(&carrier);

        fl_cf32 samples[SYMBOLS];
        fl_cf32 symbols[SYMBOLS];
        for (size_t i = 0; i < SYMBOLS; i++)
            samples[i] = narrowed(true_gain(given, frame, (double)i));
        fl_carrier_remove(&carrier, samples, SYMBOLS, symbols);
        sum.frequency += pow(carrier.frequency - given.frequency, 2) / FRAMES;
        for (size_t i = 0; i < SYMBOLS; i++)
            sum.symbol += fl_cnorm(fl_csub(symbols[i], (fl_cf32){1, 0})) / (FRAMES * SYMBOLS);
    }
    fl_carrier_destroy(&carrier);
    return sum;
}

/* Sightings 27 symbols apart tell frequencies apart up to 1/54. */
static void a_clean_carrier_is_removed_at_any_frequency(void **state)
{
    for (int step = -3; step <= 3; step++)
        assert_between(errors_in((conditions){.frequency = 0.0059 * step}).symbol, 0, 1e-7);
}

/* The bound of Rife and Boorstyn. Gain, phase and frequency each leave half a variance over the
 * sightings, and the fit is now and then tempted to more freedom than that. */
static void a_steady_carrier_is_fitted_near_the_cramer_rao_bound(void **state)
{
    const double noise = 0.1;
    const errors found = errors_in((conditions){.frequency = 0.002, .noise = noise});
    const double bound =
        6 * noise / (SIGHTINGS * (SIGHTINGS * SIGHTINGS - 1) * pow(2 * M_PI * SPACING, 2));
    assert_near(found.frequency / bound, 1, 4 * sqrt(2.0 / FRAMES));
    assert_between(found.symbol / (1.5 * noise / SIGHTINGS), 0.8, 1.4);
}

/* A constant gain would leave the ripple's power, 0.09, and no smoothing about the noise's. */
static void a_moving_gain_is_followed_and_still_smoothed(void **state)
{
    const double noise = 0.01;
    assert_between(errors_in((conditions){0.002, 0.3, noise}).symbol, 0, noise / 3);
}

static void silence_gives_finite_symbols(void **state)
{
    fl_carrier carrier = fl_carrier_create(4);
    fl_carrier_begin(&carrier, 4);
    for (size_t i = 0; i < 4; i++)
        carrier.sightings[i] = (fl_sighting){(float)i, 1, {0, 0}};
    fl_carrier_acquire(&carrier, 1);
    fl_carrier_fit(&carrier);
    fl_cf32 symbols[4];
    fl_carrier_remove(&carrier, (fl_cf32[4]){{1e30F, -1e30F}, {1, 0}}, 4, symbols);
    for (size_t i = 0; i < 4; i++)
        assert_between(fl_cnorm(symbols[i]), 0, 1000);
    fl_carrier_destroy(&carrier);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fft_peaks_where_the_dft_does),
        cmocka_unit_test(a_clean_carrier_is_removed_at_any_frequency),
        cmocka_unit_test(a_steady_carrier_is_fitted_near_the_cramer_rao_bound),
        cmocka_unit_test(a_moving_gain_is_followed_and_still_smoothed),
        cmocka_unit_test(silence_gives_finite_symbols),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
