#include "nodes/modem/packet.h"

#include <libdeflate.h>

#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"

void fl_crc_append(uint8_t *bytes, size_t count)
{
    const uint32_t crc = libdeflate_crc32(0, bytes, count);
    for (size_t i = 0; i < FL_CRC_BYTES; i++)
        bytes[count + i] = (uint8_t)(crc >> 8 * i);
}

bool fl_crc_holds(const uint8_t *bytes, size_t count)
{
    /* Any bytes followed by their own CRC-32 have this one. */
    return libdeflate_crc32(0, bytes, count + FL_CRC_BYTES) == 0x2144df1c;
}

uint8_t *fl_scrambler_create(size_t bytes)
{
    uint8_t *scrambler = fl_alloc(bytes, 1);
    fl_random_bytes((fl_random){0, FL_STREAM_SCRAMBLER}, 0, scrambler, bytes);
    return scrambler;
}

void fl_scramble(uint8_t *restrict bytes, size_t count, const uint8_t *restrict scrambler)
{
    for (size_t i = 0; i < count; i++)
        bytes[i] ^= scrambler[i];
}

void fl_packet_seal(uint8_t *packet, size_t payload_bytes, uint64_t frame, const uint8_t *scrambler)
{
    packet[0] = (uint8_t)(frame >> 8);
    packet[1] = (uint8_t)frame;
    fl_crc_append(packet, FL_NUMBER_BYTES + payload_bytes);
    fl_scramble(packet, FL_NUMBER_BYTES + payload_bytes + FL_CRC_BYTES, scrambler);
}

bool fl_packet_open(uint8_t *packet, size_t payload_bytes, const uint8_t *scrambler)
{
    fl_scramble(packet, FL_NUMBER_BYTES + payload_bytes + FL_CRC_BYTES, scrambler);
    return fl_crc_holds(packet, FL_NUMBER_BYTES + payload_bytes);
}

uint32_t fl_packet_number(const uint8_t *opened)
{
    return (uint32_t)opened[0] << 8 | opened[1];
}
