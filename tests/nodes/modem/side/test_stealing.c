#include "tests/nodes/modem/trial.h"

static fl_side_settings stealing(unsigned period, const char *pattern)
{
    fl_side_settings settings = side_defaults(FL_SIDE(STEAL));
    settings.period = period;
    settings.pattern = (char *)pattern;
    return settings;
}

static const struct {
    const char *mode;
    unsigned period;
    const char *pattern;
    double snr_db; /* enough for the data */
} cases[] = {
    {"bpsk-1/2", 16, "", 2},
    {"bpsk-1/2", 7, "", 3},
    {"qpsk-1/2", 4, "", 6.5},
    {"qpsk-1/2", 256, "", 5},
    {"qpsk-1/2", 0, "111001", 8},
    {"qpsk-2/3", 16, "", 7.5},
    {"qpsk-1/2", 0, "0111101111111110", 6.5},
    {"qpsk-3/4", 16, "", 9},
    {"qpsk-5/6", 32, "", 10},
    {"qpsk-7/8", 64, "", 10},
};

static fl_codec *codec_of_case(size_t i)
{
    return codec_with(cases[i].mode, 0, stealing(cases[i].period, cases[i].pattern));
}

static void data_and_side_bits_come_back_at_every_offset(void **state)
{
    for (size_t i = 0; i < FL_COUNT(cases); i++) {
        fl_codec *codec = codec_of_case(i);
        trial t = trial_create(codec);
        for (unsigned offset = 0; offset < codec->stealing.offsets; offset++) {
            t.span = fl_whole_span(DATA_SYMBOLS - offset % 5, offset);
            assert_round_trip(&t);
        }
        trial_destroy(&t);
        free(codec);
    }
}

static void side_bits_stand_at_the_zeros_and_the_rest_is_untouched(void **state)
{
    const char *pattern = "1110111101";
    fl_codec *codecs[] = {codec_of("bpsk-1/2", 0), codec_with("bpsk-1/2", 0, stealing(0, pattern))};
    trial plain = trial_create(codecs[0]);
    trial robbed = trial_create(codecs[1]);
    trial_send(&plain, 0, HUGE_VAL);
    trial_send(&robbed, 0, HUGE_VAL);
    assert_int_equal(fl_codec_bits(codecs[1], robbed.span), fl_codec_bits(codecs[0], plain.span));
    size_t taken = 0;
    for (size_t bit = 0; bit < 1920; bit++)
        assert_int_equal(robbed.sent[bit].re > 0,
                         pattern[bit % 10] == '0' ? robbed.side[taken++] : plain.sent[bit].re > 0);
    assert_int_equal(fl_codec_side_bits(codecs[1], robbed.span), taken);
    trial_destroy(&plain);
    trial_destroy(&robbed);
    free(codecs[0]);
    free(codecs[1]);
}

static unsigned offset_of_least_sum(const trial *t)
{
    fl_span span = t->span;
    unsigned best = 0;
    double least = HUGE_VAL;
    for (span.steal_offset = 0; span.steal_offset < t->codec->stealing.offsets;
         span.steal_offset++) {
        const double sum = fl_codec_decode(t->codec, t->workspace, span, t->heard, NULL);
        best = sum < least ? span.steal_offset : best;
        least = fmin(least, sum);
    }
    return best;
}

static void the_least_sum_finds_the_offset(void **state)
{
    for (size_t i = 0; i < FL_COUNT(cases); i++) {
        fl_codec *codec = codec_of_case(i);
        trial t = trial_create(codec);
        const unsigned offsets = codec->stealing.offsets;
        for (unsigned offset = 0; offset < offsets; offset += 1 + offsets / 16) {
            t.span.steal_offset = offset;
            trial_send(&t, offset, cases[i].snr_db);
            assert_int_equal(offset_of_least_sum(&t), offset);
        }
        trial_destroy(&t);
        free(codec);
    }
}

static void unsound_patterns_are_refused(void **state)
{
    char too_long[FL_MAX_STEAL_PERIOD + 2] = {0};
    memset(too_long, '1', FL_MAX_STEAL_PERIOD + 1);
    too_long[0] = '0';
    assert_refused("qpsk-1/2", 0, stealing(0, too_long), "up to 256 digits");
    assert_refused("qpsk-1/2", 0, stealing(0, "1111"), "at least one 0");
    assert_refused("qpsk-1/2", 0, stealing(0, "11x0"), "digits");
    assert_refused("qpsk-1/2", 0, stealing(1, ""), "below 1");
    assert_refused("qpsk-1/2", 0, stealing(2, ""), "below 1");
    assert_refused("qpsk-1/2", 0, stealing(0, "10010"), "below 1");
    assert_refused("qpsk-7/8", 0, stealing(8, ""), "below 1");
    /* A lone 1 shows in just seven steps, so it can hide in a gap that long. */
    assert_refused("qpsk-1/2", 0, stealing(0, "0000000000000011111111111111111111111111"),
                   "catastrophic");
    assert_refused("8psk-tcm", 8, stealing(16, ""), "no convolutional code");
    assert_refused("qpsk", 0, stealing(16, ""), "no convolutional code");
}

/* Stealing the bits that rate 3/4 punctures leaves that code. */
static void the_bound_on_the_loss_matches_puncturing(void **state)
{
    fl_codec *codec = codec_with("qpsk-1/2", 0, stealing(0, "111001"));
    assert_near(codec->stealing.loss_db, 6.6 - 3.9, 0.15);
    free(codec);
}

static void stolen_bits_err_as_uncoded_bits_do(void **state)
{
    fl_codec *codec = codec_with("qpsk-1/2", 0, stealing(16, ""));
    const double expected = erfc(sqrt(pow(10, 0.43) / 2)) / 2;
    assert_near(measure(codec, 4.3, 200).side_ber, expected, 4 * sqrt(expected / (200 * 240)));
    free(codec);
}

static void the_data_loses_little(void **state)
{
    const struct {
        const char *what;
        unsigned period;
        double most_db;
    } limits[] = {
        {"1 in 4", 4, 1.9}, {"1 in 12", 12, 0.7}, {"1 in 16", 16, 0.7}, {"1 in 26", 26, 0.4}};
    const baseline plain = baseline_of("qpsk-1/2", 0, 3.9, scaled(10000));
    for (size_t i = 0; i < FL_COUNT(limits); i++) {
        fl_codec *codec = codec_with("qpsk-1/2", 0, stealing(limits[i].period, ""));
        print_message("# union bound: %.2f dB\n", codec->stealing.loss_db);
        assert_loss_at_most(limits[i].most_db, plain, codec, codec->stealing.loss_db,
                            limits[i].what);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_and_side_bits_come_back_at_every_offset),
        cmocka_unit_test(side_bits_stand_at_the_zeros_and_the_rest_is_untouched),
        cmocka_unit_test(the_least_sum_finds_the_offset),
        cmocka_unit_test(unsound_patterns_are_refused),
        cmocka_unit_test(the_bound_on_the_loss_matches_puncturing),
        cmocka_unit_test(stolen_bits_err_as_uncoded_bits_do),
        cmocka_unit_test(the_data_loses_little),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
