#include "nodes/modem/code/bits.h"

void fl_unpack_bits(const uint8_t *restrict bytes, unsigned width, size_t count,
                    uint8_t *restrict fields)
{
    unsigned held = 0;
    unsigned held_bits = 0;
    for (size_t i = 0; i < count; i++) {
        if (held_bits < width) {
            held = held << 8 | *bytes++;
            held_bits += 8;
        }
        held_bits -= width;
        fields[i] = (uint8_t)(held >> held_bits & ((1U << width) - 1));
    }
}

void fl_pack_bits(const uint8_t *restrict fields, unsigned width, size_t count,
                  uint8_t *restrict bytes)
{
    unsigned held = 0;
    unsigned held_bits = 0;
    for (size_t i = 0; i < count; i++) {
        held = held << width | fields[i];
        held_bits += width;
        if (held_bits >= 8) {
            held_bits -= 8;
            *bytes++ = (uint8_t)(held >> held_bits);
        }
    }
    if (held_bits)
        *bytes = (uint8_t)(held << (8 - held_bits));
}
