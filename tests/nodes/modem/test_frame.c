#include "nodes/modem/frame.h"

#include "nodes/base/memory.h"
#include "nodes/modem/packet.h"
#include "tests/support/check.h"

static void known_symbols_take_at_most_6_percent_of_the_default_frame(void **state)
{
    const fl_frame assisted = fl_frame_layout(2048, true);
    assert_between(1 - (double)assisted.data_symbols / 2048, 0, 0.06);
    assert_int_equal(assisted.data_symbols + assisted.pilots + FL_WORD_SYMBOLS, 2048);
    assert_int_equal(fl_frame_layout(2048, false).data_symbols, 2048 - FL_WORD_SYMBOLS);
}

/* Each data symbol holds its own number, and lies off the unit circle, where the known ones are. */
static void assert_layout(size_t symbols, bool with_pilots)
{
    fl_frame frame = fl_frame_create(symbols, with_pilots);
    fl_cf32 *data = fl_alloc(frame.data_symbols, sizeof *data);
    fl_cf32 *samples = fl_alloc(symbols, sizeof *samples);
    for (size_t i = 0; i < frame.data_symbols; i++)
        data[i] = (fl_cf32){(float)i, 5};
    fl_frame_assemble(&frame, data, 2, samples);

    size_t known = 0;
    for (size_t at = 0; at < symbols; at++) {
        assert_int_equal(fl_frame_data_before(&frame, at), at - known);
        if (samples[at].im == 10) {
            assert_near(samples[at].re, 2 * (double)(at - known), 0);
            continue;
        }
        assert_near(fl_cmul_conj(samples[at], frame.known[known]).re, 2, 1e-6);
        assert_int_equal(at, known < FL_WORD_SYMBOLS
                                 ? known
                                 : fl_frame_pilot_position(&frame, known - FL_WORD_SYMBOLS));
        known++;
    }
    assert_int_equal(known, symbols - frame.data_symbols);
    assert_int_equal(samples[symbols - 1].im != 10, with_pilots);

    fl_frame_extract(&frame, samples, data);
    for (size_t i = 0; i < frame.data_symbols; i++)
        assert_near(data[i].re, 2 * (double)i, 0);
    free(samples);
    free(data);
    fl_frame_destroy(&frame);
}

static void every_symbol_has_its_place(void **state)
{
    for (size_t symbols = 256; symbols <= 65536; symbols += symbols < 1000 ? 1 : 8067) {
        assert_layout(symbols, true);
        assert_layout(symbols, false);
    }
}

static void the_crc_is_that_of_ieee_802_3(void **state)
{
    uint8_t bytes[9 + FL_CRC_BYTES] = "123456789";
    fl_crc_append(bytes, 9);
    assert_memory_equal(bytes + 9, "\x26\x39\xf4\xcb", FL_CRC_BYTES);
    assert_true(fl_crc_holds(bytes, 9));
}

enum {
    PAYLOAD = 200,
    PACKET = FL_NUMBER_BYTES + PAYLOAD + FL_CRC_BYTES,
};

static void a_packet_opens_only_if_no_bit_is_wrong(void **state)
{
    uint8_t *scrambler = fl_scrambler_create(PACKET);
    for (size_t wrong = 0; wrong <= 8 * PACKET; wrong++) {
        uint8_t packet[PACKET + 1] = "..payload";
        fl_packet_seal(packet, PAYLOAD, 0x12345, scrambler);
        packet[wrong / 8] ^= (uint8_t)(1 << wrong % 8);
        const bool intact = wrong / 8 == PACKET;
        assert_int_equal(fl_packet_open(packet, PAYLOAD, scrambler), intact);
        if (intact) {
            assert_int_equal(fl_packet_number(packet), 0x2345);
            assert_string_equal((char *)packet + FL_NUMBER_BYTES, "payload");
        }
    }
    /* Which is what a decoder makes of silence. */
    assert_false(fl_packet_open((uint8_t[PACKET]){0}, PAYLOAD, scrambler));
    free(scrambler);
}

static void an_empty_payload_is_scrambled_to_half_ones(void **state)
{
    uint8_t *scrambler = fl_scrambler_create(PACKET);
    uint8_t packet[PACKET] = {0};
    fl_packet_seal(packet, PAYLOAD, 0, scrambler);
    int ones = 0;
    for (size_t i = 0; i < PACKET; i++)
        ones += __builtin_popcount(packet[i]);
    assert_near(ones, 4 * PACKET, 4 * sqrt(2 * PACKET));
    free(scrambler);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_symbols_take_at_most_6_percent_of_the_default_frame),
        cmocka_unit_test(every_symbol_has_its_place),
        cmocka_unit_test(the_crc_is_that_of_ieee_802_3),
        cmocka_unit_test(a_packet_opens_only_if_no_bit_is_wrong),
        cmocka_unit_test(an_empty_payload_is_scrambled_to_half_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
