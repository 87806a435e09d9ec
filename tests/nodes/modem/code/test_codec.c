#include "tests/nodes/modem/trial.h"

static double squared(double x)
{
    return x * x;
}

static double distance(fl_cf32 a, fl_cf32 b)
{
    return squared(a.re - b.re) + squared(a.im - b.im);
}

/* One step of the textbook's Viterbi algorithm, unquantised and never normalised. */
static void advance(const fl_trellis *trellis, const double *branch, double *metrics)
{
    double next[FL_MAX_STATES];
    for (unsigned state = 0; state < trellis->states; state++)
        next[state] = HUGE_VAL;
    for (unsigned state = 0; state < trellis->states; state++) {
        for (unsigned input = 0; input < 1U << trellis->input_bits; input++) {
            double *into = &next[trellis->next[state][input]];
            *into = fmin(*into, metrics[state] + branch[trellis->label[state][input]]);
        }
    }
    memcpy(metrics, next, trellis->states * sizeof *next);
}

static void advance_tcm(const trial *t, double *metrics)
{
    const fl_constellation *constellation = &t->codec->constellation;
    for (size_t i = 0; i < t->span.count; i++) {
        double branch[8];
        for (unsigned label = 0; label < 1U << constellation->label_bits; label++)
            branch[label % 8] = fmin(label < 8 ? HUGE_VAL : branch[label % 8],
                                     distance(t->heard[i], constellation->points[label]));
        advance(&t->codec->trellis, branch, metrics);
    }
}

/* The squared distance of a sent bit's axis from a 0 or a 1. With BPSK, all of Q is noise. */
static double bit_distance(const trial *t, size_t bit, unsigned value)
{
    const double sign = value ? 1 : -1;
    if (t->codec->constellation.label_bits == 1)
        return distance(t->heard[bit], (fl_cf32){(float)sign, 0});
    return squared((bit % 2 ? t->heard[bit / 2].im : t->heard[bit / 2].re) - sign * M_SQRT1_2);
}

static void advance_convolutional(const trial *t, double *metrics)
{
    const char *const *sent = fl_mode_info(t->codec->mode)->sent;
    const size_t bits = t->span.count * t->codec->constellation.label_bits;
    for (size_t step = 0, bit = 0; bit < bits; step++) {
        double branch[4] = {0};
        for (unsigned output = 0; output < 2; output++) {
            if (sent[output][step % strlen(sent[0])] == '0')
                continue;
            assert_true(bit < bits);
            for (unsigned label = 0; label < 4; label++)
                branch[label] += bit_distance(t, bit, label >> (1 - output) & 1);
            bit++;
        }
        advance(&t->codec->trellis, branch, metrics);
    }
}

static double reference_sum(const trial *t)
{
    double metrics[FL_MAX_STATES] = {0};
    for (unsigned state = 1; state < FL_MAX_STATES; state++)
        metrics[state] = HUGE_VAL;
    (t->codec->puncture.steps ? advance_convolutional : advance_tcm)(t, metrics);
    return metrics[0];
}

static double distance_to_decisions(const trial *t)
{
    double sum = 0;
    for (size_t i = 0; i < t->span.count; i++)
        sum += distance(t->heard[i], t->codec->constellation.points[t->decoded.labels[i]]);
    return sum;
}

/* Down to where the decoder is wrong all the time. Rounding a cost moves the sum by up to 1/48 of
 * the squared spacing, at random, and only where the path leaves the nearest point. */
static void the_decoder_finds_the_nearest_sequence_and_its_distance(void **state)
{
    for (size_t i = 0; i < CODES; i++) {
        fl_codec *codec = codec_of(code_at(i).mode, code_at(i).states);
        trial t = trial_create(codec);
        t.span.count = 1920; /* whole puncturing periods */
        for (unsigned below_db = 0; below_db <= 6; below_db += 2) {
            trial_send(&t, below_db, code_at(i).point_db - below_db);
            const double least = reference_sum(&t);
            const double sum = trial_decode(&t);
            assert_near(sum, least, 0.005 * least);
            assert_between(distance_to_decisions(&t), (1 - 1e-6) * least, 1.002 * least);
            assert_near(fl_codec_decode(codec, t.workspace, t.span, t.heard, NULL), sum, 0);
        }
        trial_destroy(&t);
        free(codec);
    }
}

static void the_sum_is_the_noise_energy(void **state)
{
    for (size_t i = 0; i < CODES; i++) {
        fl_codec *codec = codec_of(code_at(i).mode, code_at(i).states);
        trial t = trial_create(codec);
        const size_t frames = 20;
        double sum = 0;
        for (size_t frame = 0; frame < frames; frame++) {
            trial_send(&t, frame, code_at(i).point_db);
            sum += trial_decode(&t);
        }
        const double symbols = (double)(frames * DATA_SYMBOLS);
        assert_near(sum / symbols * pow(10, code_at(i).point_db / 10), 1, 4 / sqrt(symbols));
        trial_destroy(&t);
        free(codec);
    }
}

static void frames_of_any_length_come_back(void **state)
{
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        for (unsigned states = 4; states <= 64; states *= 2) {
            fl_codec *codec = codec_of(fl_mode_name(mode), states);
            trial t = trial_create(codec);
            for (t.span.count = 160; t.span.count < 200; t.span.count++)
                assert_round_trip(&t);
            trial_destroy(&t);
            free(codec);
        }
    }
}

static void a_turned_frame_of_16qam_rot_loses_nothing(void **state)
{
    fl_codec *codec = codec_of("16qam-rot", 0);
    trial t = trial_create(codec);
    trial_send(&t, 0, 30);
    for (int quarter = 0; quarter < 4; quarter++) {
        for (size_t i = 0; i < t.span.count; i++)
            t.heard[i] = fl_cmul(t.heard[i], (fl_cf32){0, 1});
        trial_decode(&t);
        assert_int_equal(trial_bit_errors(&t), 0);
    }
    trial_destroy(&t);
    free(codec);
}

static void a_descriptor_replaces_the_labeling_for_its_width_alone(void **state)
{
    char *descriptors[] = {"b2 1 0 0 b1 1 0 0", "~b1 1 0 0 b2 1 0 0"};
    fl_codec_settings settings = {.descriptors = descriptors, .descriptor_count = 1};
    fl_error error;
    fl_codec *qpsk = fl_codec_create(fl_mode_named("qpsk-3/4"), &settings, &error);
    fl_codec *qam = fl_codec_create(fl_mode_named("16qam"), &settings, &error);
    assert_near(qpsk->constellation.points[1].re, M_SQRT1_2, 1e-6);
    assert_near(qam->constellation.points[1].re, -3 / sqrt(10), 1e-6);
    free(qpsk);
    free(qam);
    settings.descriptor_count = 2;
    assert_null(fl_codec_create(fl_mode_named("qpsk"), &settings, &error));
    assert_says(&error, "two descriptors take 2 bits");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_decoder_finds_the_nearest_sequence_and_its_distance),
        cmocka_unit_test(the_sum_is_the_noise_energy),
        cmocka_unit_test(frames_of_any_length_come_back),
        cmocka_unit_test(a_turned_frame_of_16qam_rot_loses_nothing),
        cmocka_unit_test(a_descriptor_replaces_the_labeling_for_its_width_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
