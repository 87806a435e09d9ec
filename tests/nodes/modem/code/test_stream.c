#include "nodes/modem/code/stream.h"

#include "tests/nodes/modem/trial.h"

enum {
    BYTES = 20011, /* a few windows in any mode */
    SYMBOLS = FL_MOST_SYMBOLS_PER_BYTE * BYTES + FL_STREAM_BACKLOG,
};

static uint8_t data[BYTES], decoded[2][SYMBOLS];
static fl_cf32 symbols[2][SYMBOLS];

static size_t next_cut(size_t at, size_t count, size_t longest)
{
    const size_t cut =
        (size_t)(fl_random_uniform((fl_random){longest, 0}, at) * (double)longest) + 1;
    return longest >= count || cut > count - at ? count - at : cut;
}

static size_t encode(const fl_codec *codec, size_t count, size_t longest_cut, fl_cf32 *out)
{
    fl_random_bytes((fl_random){1, FL_STREAM_PAYLOAD}, 0, data, count);
    fl_stream_encoder *encoder = fl_stream_encoder_create(codec);
    size_t written = 0;
    for (size_t at = 0; at < count; at += next_cut(at, count, longest_cut))
        written +=
            fl_stream_encode(encoder, data + at, next_cut(at, count, longest_cut), out + written);
    written += fl_stream_encode_end(encoder, out + written);
    fl_stream_encoder_destroy(encoder);
    return written;
}

static size_t decode(const fl_codec *codec, size_t count, size_t longest_cut, uint8_t *out)
{
    fl_stream_decoder *decoder = fl_stream_decoder_create(codec);
    size_t written = 0;
    for (size_t at = 0; at < count; at += next_cut(at, count, longest_cut))
        written += fl_stream_decode(decoder, symbols[0] + at, next_cut(at, count, longest_cut),
                                    out + written);
    written += fl_stream_decode_end(decoder, out + written);
    fl_stream_decoder_destroy(decoder);
    return written;
}

static void add_noise(size_t count, double snr_db)
{
    fl_random_gaussian((fl_random){1, FL_STREAM_NOISE}, 0, symbols[1], count);
    const float deviation = (float)pow(10, -snr_db / 20);
    for (size_t i = 0; i < count; i++)
        symbols[0][i] = fl_cadd(symbols[0][i], fl_cscale(symbols[1][i], deviation));
}

static void assert_lengths_come_back(const fl_codec *codec, size_t first, size_t last)
{
    for (size_t count = first; count <= last; count++) {
        const size_t sent = encode(codec, count, BYTES, symbols[0]);
        assert_int_equal(decode(codec, sent, SYMBOLS, decoded[0]), count);
        assert_memory_equal(decoded[0], data, count);
    }
}

/* Short streams, and those that end around the first window's body and its margin. */
static void every_length_comes_back(void **state)
{
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        fl_codec *codec = codec_of(fl_mode_name(mode), 64);
        assert_lengths_come_back(codec, 0, 30);
        for (size_t edge = 7680; edge <= 8064; edge += 384) {
            const size_t bytes = (size_t)rint((double)edge * fl_mode_rate(mode) / 8);
            assert_lengths_come_back(codec, bytes - 2, bytes + 2);
        }
        assert_lengths_come_back(codec, BYTES, BYTES);
        free(codec);
    }
}

static void cutting_the_input_changes_nothing(void **state)
{
    const size_t longest_cuts[] = {1, 50, 12000};
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        fl_codec *codec = codec_of(fl_mode_name(mode), 8);
        for (size_t i = 0; i < FL_COUNT(longest_cuts); i++) {
            const size_t sent = encode(codec, BYTES, BYTES, symbols[0]);
            assert_int_equal(encode(codec, BYTES, longest_cuts[i], symbols[1]), sent);
            assert_memory_equal(symbols[0], symbols[1], sent * sizeof(fl_cf32));
            add_noise(sent, -3);
            assert_int_equal(decode(codec, sent, SYMBOLS, decoded[0]), BYTES);
            assert_int_equal(decode(codec, sent, longest_cuts[i], decoded[1]), BYTES);
            assert_memory_equal(decoded[0], decoded[1], BYTES);
        }
        free(codec);
    }
}

static double wrong_bytes(const uint8_t *bytes)
{
    size_t wrong = 0;
    for (size_t i = 0; i < BYTES; i++)
        wrong += bytes[i] != data[i];
    return (double)wrong;
}

/* The two round their soft values differently, so a few of their error events differ. */
static void windows_decode_as_well_as_one_long_trellis(void **state)
{
    fl_workspace *workspace = fl_workspace_create(SYMBOLS);
    fl_decoded whole = fl_decoded_create(SYMBOLS);
    for (size_t i = 0; i < CODES; i++) {
        fl_codec *codec = codec_of(code_at(i).mode, code_at(i).states);
        const size_t sent = encode(codec, BYTES, BYTES, symbols[0]);
        add_noise(sent, code_at(i).point_db - 3);
        decode(codec, sent, SYMBOLS, decoded[0]);
        fl_codec_decode(codec, workspace, (fl_span){.count = sent, .ends = {true, false}},
                        symbols[0], &whole);
        const double expected = wrong_bytes(whole.bytes);
        assert_true(expected > 100);
        assert_near(wrong_bytes(decoded[0]), expected, 4 * sqrt(expected));
        free(codec);
    }
    fl_decoded_destroy(&whole);
    fl_workspace_destroy(workspace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_length_comes_back),
        cmocka_unit_test(cutting_the_input_changes_nothing),
        cmocka_unit_test(windows_decode_as_well_as_one_long_trellis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
