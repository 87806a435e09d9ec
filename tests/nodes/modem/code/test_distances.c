#include "nodes/modem/code/distance_spectrum.h"
#include "tests/nodes/modem/trial.h"

/* The least squared distance between different points of each two subsets. */
typedef struct {
    double of[8][8];
} subset_distances;

static subset_distances distances_in(const fl_constellation *constellation)
{
    subset_distances between;
    for (unsigned pair = 0; pair < 64; pair++)
        between.of[pair / 8][pair % 8] = HUGE_VAL;
    for (unsigned a = 0; a < 1U << constellation->label_bits; a++)
        for (unsigned b = 0; b < 1U << constellation->label_bits; b++)
            if (a != b)
                between.of[a % 8][b % 8] =
                    fmin(between.of[a % 8][b % 8],
                         fl_cnorm(fl_csub(constellation->points[a], constellation->points[b])));
    return between;
}

/* The least distance at which two paths that have parted can be in each pair of states. */
typedef double pair_distances[FL_MAX_STATES][FL_MAX_STATES];

static bool extend_pairs(const fl_trellis *trellis, const subset_distances *between,
                         pair_distances apart)
{
    bool improved = false;
    for (unsigned pair = 0; pair < trellis->states * trellis->states * 16; pair++) {
        const unsigned a = pair / 16 / trellis->states;
        const unsigned b = pair / 16 % trellis->states;
        const unsigned label_a = trellis->label[a][pair % 4];
        const unsigned label_b = trellis->label[b][pair / 4 % 4];
        const double step = a != b && label_a == label_b ? 0 : between->of[label_a][label_b];
        const double total = (a == b ? 0 : apart[a][b]) + step;
        double *next = &apart[trellis->next[a][pair % 4]][trellis->next[b][pair / 4 % 4]];
        improved |= total < *next;
        *next = fmin(*next, total);
    }
    return improved;
}

/* Bellman and Ford's search over all pairs of paths, which assumes no symmetry. With switching, the
 * encoder may change at any step. */
static double free_distance(const fl_codec *codec)
{
    const subset_distances between = distances_in(&codec->constellation);
    pair_distances apart;
    for (unsigned pair = 0; pair < FL_MAX_STATES * FL_MAX_STATES; pair++)
        apart[pair / FL_MAX_STATES][pair % FL_MAX_STATES] = HUGE_VAL;
    for (bool improved = true; improved;) {
        improved = extend_pairs(&codec->trellis, &between, apart);
        for (unsigned index = 1; index < codec->switching.count; index++)
            improved |= extend_pairs(&codec->switching.encoders[index].trellis, &between, apart);
    }
    double least = HUGE_VAL;
    for (unsigned state = 0; state < codec->trellis.states; state++)
        least = fmin(least, apart[state][state]);
    return least;
}

/* Ungerboeck's tables, for 4 to 64 states. Those of QAM count in least squared distances. */
static void assert_free_distance(const fl_codec *codec)
{
    const double psk[] = {4.000, 4.586, 5.172, 5.757, 6.343};
    const double qam[] = {4, 5, 6, 6, 7};
    const double qam_least[] = {4.0 / 10, 4.0 / 20, 4.0 / 42};
    const int row = __builtin_ctz(codec->trellis.states) - 2;
    const unsigned bits = codec->constellation.label_bits;
    assert_near(free_distance(codec), bits == 3 ? psk[row] : qam[row] * qam_least[bits - 4], 5e-4);
}

static void tcm_codes_have_ungerboecks_free_distances(void **state)
{
    for (size_t i = CONVOLUTIONAL_MODES; i < CODES; i++) {
        fl_codec *codec = codec_of(code_at(i).mode, code_at(i).states);
        assert_free_distance(codec);
        free(codec);
    }
}

/* No other 64-state code for 8PSK keeps it across a boundary, so there each is taken alone. */
static void switching_parity_checks_keeps_the_free_distance(void **state)
{
    fl_side_settings settings = side_defaults(FL_SIDE(SWITCH));
    settings.space = FL_SPACE(CODE);
    settings.encoders = 4;
    for (size_t i = CONVOLUTIONAL_MODES; i < CODES; i++) {
        fl_codec *codec = codec_with(code_at(i).mode, code_at(i).states, settings);
        if (code_at(i).states < 64 || codec->constellation.label_bits > 3)
            assert_free_distance(codec);
        codec->switching.count = 0;
        for (unsigned index = 1; index < 4; index++) {
            codec->trellis = codec->switching.encoders[index].trellis;
            assert_free_distance(codec);
        }
        free(codec);
    }
}

typedef struct {
    double events[FL_SPECTRUM_WEIGHTS], bit_errors[FL_SPECTRUM_WEIGHTS];
} enumeration;

/* Follows every path that has left state 0, one at a time, until it is back or too heavy. */
static void enumerate(const fl_codec *codec, unsigned state, unsigned step, unsigned weight,
                      unsigned ones, unsigned heaviest, enumeration *found)
{
    for (unsigned input = state == 0; input < 2; input++) {
        const unsigned sent = codec->puncture.sent[step % codec->puncture.steps];
        const unsigned next = codec->trellis.next[state][input];
        const unsigned total =
            weight + (unsigned)__builtin_popcount(codec->trellis.label[state][input] & sent);
        if (total > heaviest)
            continue;
        if (next) {
            enumerate(codec, next, step + 1, total, ones + input, heaviest, found);
        } else {
            found->events[total]++;
            found->bit_errors[total] += ones + input;
        }
    }
}

static fl_distance_spectrum spectrum_of(const fl_trellis *trellis, const fl_puncture *puncture)
{
    fl_distance_spectrum spectrum;
    assert_true(fl_distance_spectrum_of(trellis, puncture->sent, puncture->steps, &spectrum));
    return spectrum;
}

/* The published bit weights, summed over a puncturing period, from the free distance on. */
static void k7_codes_have_the_published_spectra(void **state)
{
    const struct {
        const char *mode;
        unsigned free, terms;
        double bit_errors[5];
    } published[] = {
        {"qpsk-1/2", 10, 5, {36, 0, 211, 0, 1404}}, {"qpsk-2/3", 6, 4, {3, 70, 285, 1276}},
        {"qpsk-3/4", 5, 3, {42, 201, 1492}},        {"qpsk-5/6", 4, 3, {92, 528, 8694}},
        {"qpsk-7/8", 3, 3, {9, 500, 7437}},
    };
    for (size_t i = 0; i < FL_COUNT(published); i++) {
        fl_codec *codec = codec_of(published[i].mode, 0);
        const unsigned least = published[i].free;
        enumeration found = {0};
        for (unsigned step = 0; step < codec->puncture.steps; step++)
            enumerate(codec, 0, step, 0, 0, least + published[i].terms - 1, &found);
        const fl_distance_spectrum spectrum = spectrum_of(&codec->trellis, &codec->puncture);
        assert_int_equal(fl_free_distance(&spectrum), least);
        for (unsigned weight = least; weight < least + published[i].terms; weight++) {
            assert_near(found.bit_errors[weight], published[i].bit_errors[weight - least], 0);
            assert_near(spectrum.events[weight] * codec->puncture.steps, found.events[weight],
                        1e-6);
        }
        free(codec);
    }
}

static double bound_db(const fl_trellis *trellis, const fl_puncture *puncture)
{
    const fl_distance_spectrum spectrum = spectrum_of(trellis, puncture);
    return fl_union_bound_snr_db(&spectrum, 5e-6);
}

static void the_other_k7_codes_are_as_strong(void **state)
{
    fl_side_settings settings = side_defaults(FL_SIDE(SWITCH));
    settings.space = FL_SPACE(CODE);
    settings.encoders = 4;
    for (size_t i = 0; i < CONVOLUTIONAL_MODES; i++) {
        fl_codec *codec = codec_with(code_at(i).mode, 0, settings);
        for (unsigned index = 1; index < 4; index++)
            assert_true(bound_db(&codec->switching.encoders[index].trellis, &codec->puncture) <
                        bound_db(&codec->trellis, &codec->puncture) + 0.05);
        free(codec);
    }
}

/* Massey and Sain: at rate 1/2, just those whose polynomials share a factor other than a delay. */
static void catastrophic_codes_are_those_with_a_common_factor(void **state)
{
    for (unsigned pair = 0; pair < 16 * 31; pair++) {
        const fl_polys polys = {2, {16 + pair / 31, 1 + pair % 31}, {false}};
        unsigned a = polys.taps[0];
        for (unsigned b = polys.taps[1]; b;) {
            while (a && __builtin_clz(a) <= __builtin_clz(b))
                a ^= b << (__builtin_clz(b) - __builtin_clz(a));
            const unsigned remainder = a;
            a = b;
            b = remainder;
        }
        fl_trellis trellis;
        fl_trellis_convolutional(&trellis, &polys);
        fl_distance_spectrum spectrum;
        assert_int_equal(fl_distance_spectrum_of(&trellis, (const uint8_t[]){3}, 1, &spectrum),
                         __builtin_popcount(a) == 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tcm_codes_have_ungerboecks_free_distances),
        cmocka_unit_test(switching_parity_checks_keeps_the_free_distance),
        cmocka_unit_test(k7_codes_have_the_published_spectra),
        cmocka_unit_test(the_other_k7_codes_are_as_strong),
        cmocka_unit_test(catastrophic_codes_are_those_with_a_common_factor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
