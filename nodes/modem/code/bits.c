#include "nodes/modem/code/bits.h"

#include "nodes/modem/code/kernels.h"

static void unpack_singly(const uint8_t *restrict bytes, unsigned width, size_t count,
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

static void pack_singly(const uint8_t *restrict fields, unsigned width, size_t count,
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

/* The groups that a whole word can be moved for, without passing the last byte. */
static size_t roomy_groups(unsigned width, size_t count)
{
    const size_t bytes = count * width / 8;
    return bytes < sizeof(uint64_t) ? 0 : (bytes - sizeof(uint64_t)) / width + 1;
}

void fl_unpack_bits(const uint8_t *restrict bytes, unsigned width, size_t count,
                    uint8_t *restrict fields)
{
    const size_t groups = roomy_groups(width, count);
    fl_code_kernels_for(fl_cpu_simd())->unpack_groups(bytes, width, groups, fields);
    unpack_singly(bytes + groups * width, width, count - groups * FL_FIELD_GROUP,
                  fields + groups * FL_FIELD_GROUP);
}

void fl_pack_bits(const uint8_t *restrict fields, unsigned width, size_t count,
                  uint8_t *restrict bytes)
{
    const size_t groups = roomy_groups(width, count);
    fl_code_kernels_for(fl_cpu_simd())->pack_groups(fields, width, groups, bytes);
    pack_singly(fields + groups * FL_FIELD_GROUP, width, count - groups * FL_FIELD_GROUP,
                bytes + groups * width);
}
