#include "nodes/modem/side/status_word.h"
#include "tests/nodes/modem/trial.h"

static fl_side_settings switching(unsigned encoders, Fadelink__Space space)
{
    fl_side_settings settings = side_defaults(FL_SIDE(SWITCH));
    settings.encoders = encoders;
    settings.space = space;
    return settings;
}

static fl_side_settings named(char **alternatives, size_t count)
{
    fl_side_settings settings = side_defaults(FL_SIDE(SWITCH));
    settings.alternatives = alternatives;
    settings.n_alternatives = count;
    return settings;
}

static void assert_carries(code tried, fl_side_settings settings, size_t bits_a_block)
{
    fl_codec *codec = codec_with(tried.mode, tried.states, settings);
    trial t = trial_create(codec);
    /* Rounding the block up to the puncturing, or the tail, can cost the frame's thirtieth. */
    assert_in_range(fl_codec_side_bits(codec, t.span), 29 * bits_a_block, 30 * bits_a_block);
    assert_round_trip(&t);
    trial_send(&t, 1, tried.point_db + 3);
    trial_decode(&t);
    assert_int_equal(trial_bit_errors(&t), 0);
    assert_int_equal(trial_side_errors(&t), 0);
    trial_destroy(&t);
    free(codec);
}

static void every_code_carries_every_kind(void **state)
{
    for (size_t i = 0; i < CODES; i++) {
        for (unsigned kind = 0; kind < 12; kind++) {
            fl_side_settings settings = switching(2 << kind % 2, kind / 4);
            settings.decision = kind / 2 % 2;
            assert_carries(code_at(i), settings, settings.encoders / 2);
        }
    }
}

static void users_name_their_own_encoders(void **state)
{
    assert_carries(code_at(0), named((char *[]){"swap"}, 1), 1);
    assert_carries(code_at(1), named((char *[]){"reverse", "polys 155,-117", "mask"}, 3), 2);
    assert_carries((code){"8psk-tcm", 8, 9.8}, named((char *[]){"polys 13,2,4"}, 1), 1);
}

/* In noise so strong that there are ties, and with blocks of odd and even length. */
static void jumping_back_gives_the_same_bits(void **state)
{
    for (size_t i = 0; i < CODES; i++) {
        for (unsigned kind = 0; kind < 4; kind++) {
            fl_side_settings settings = switching(2 << kind % 2, FL_SPACE(SIGNAL));
            settings.block = kind < 2 ? 64 : 57;
            fl_codec *plain = codec_with(code_at(i).mode, code_at(i).states, settings);
            settings.traceback = FL_TRACEBACK(JUMP);
            fl_codec *jumping = codec_with(code_at(i).mode, code_at(i).states, settings);
            trial a = trial_create(plain);
            trial b = trial_create(jumping);
            trial_send(&a, kind, code_at(i).point_db - 6);
            trial_send(&b, kind, code_at(i).point_db - 6);
            assert_near(trial_decode(&a), trial_decode(&b), 0);
            assert_true(trial_bit_errors(&a) > 0);
            assert_memory_equal(a.decoded.bytes, b.decoded.bytes, DATA_SYMBOLS);
            assert_memory_equal(a.decoded.labels, b.decoded.labels, DATA_SYMBOLS);
            assert_memory_equal(a.decoded.side, b.decoded.side, DATA_SYMBOLS);
            trial_destroy(&a);
            trial_destroy(&b);
            free(plain);
            free(jumping);
        }
    }
}

static void unsound_alternatives_are_refused(void **state)
{
    const struct {
        const char *mode;
        char *alternative;
        const char *words;
    } cases[] = {
        /* Both polynomials have odd weight, so inverting the data inverts the code. */
        {"qpsk-1/2", "invert 11", "they could send too"},
        {"qpsk-1/2", "invert 00", "they could send too"},
        {"bpsk-1/2", "polys 133,171", "they could send too"},
        {"8psk-tcm", "invert 100", "cannot be told"},
        {"qpsk-1/2", "polys 171,-133", "phase jump of"},
        {"qpsk-1/2", "polys 140,120", "catastrophic"},
        {"qpsk-1/2", "polys 7,5", "64 states"},
        {"qpsk-1/2", "polys 133,171,165", "2 polynomials"},
        {"qpsk-1/2", "polys 189,133", "octal"},
        {"qpsk-1/2", "invert 1", "2 binary digits"},
        {"qpsk-1/2", "rotate", "an alternative is"},
        {"8psk-tcm", "polys 12,2,4", "not parity checks"},
        {"8psk-tcm", "polys 11,0,0", "not parity checks"},
        {"8psk-tcm", "swap", "rate-1/2"},
        {"16qam", "mask", "no code to switch"},
    };
    for (size_t i = 0; i < FL_COUNT(cases); i++)
        assert_refused(cases[i].mode, 8, named((char *[]){cases[i].alternative}, 1),
                       cases[i].words);
    assert_refused("qpsk-1/2", 0, named((char *[]){"mask", "swap"}, 2), "1 or 3");
    assert_refused("qpsk-1/2", 0, named((char *[]){"mask", "swap", "swap"}, 3), "cannot be told");

    fl_side_settings settings = side_defaults(FL_SIDE(SWITCH));
    settings.decision = FL_DECISION(MAJORITY);
    settings.traceback = FL_TRACEBACK(JUMP);
    assert_refused("qpsk-1/2", 0, settings, "decision: boundary");
}

static void assert_auto_gives(const char *mode, size_t data_symbols, unsigned encoders, bool enough)
{
    const fl_side_settings settings = side_defaults(FL_SIDE(AUTO));
    fl_codec *codec = codec_of(mode, 8);
    assert_true(fl_codec_add_side_channel(codec, &settings, data_symbols, &(fl_error){0}));
    trial t = trial_create(codec);
    t.span.count = data_symbols;
    assert_int_equal(codec->switching.count, encoders);
    assert_true(encoders ? !codec->stealing.period : codec->stealing.period >= settings.period);
    assert_int_equal(fl_codec_side_bits(codec, t.span) >= FL_STATUS_BITS, enough);
    assert_round_trip(&t);
    trial_destroy(&t);
    free(codec);
}

static void auto_makes_room_for_the_status_word_at_the_least_loss(void **state)
{
    for (size_t i = 0; i < FL_COUNT(coded_modes); i++) {
        const bool can_steal = i < CONVOLUTIONAL_MODES;
        assert_auto_gives(coded_modes[i].name, DATA_SYMBOLS, 2, true);
        assert_auto_gives(coded_modes[i].name, 940, 4, true);
        assert_auto_gives(coded_modes[i].name, 700, can_steal ? 0 : 2, can_steal);
        assert_auto_gives(coded_modes[i].name, 174, 2, false);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_code_carries_every_kind),
        cmocka_unit_test(users_name_their_own_encoders),
        cmocka_unit_test(jumping_back_gives_the_same_bits),
        cmocka_unit_test(unsound_alternatives_are_refused),
        cmocka_unit_test(auto_makes_room_for_the_status_word_at_the_least_loss),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
