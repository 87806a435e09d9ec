/* The bytes that a frame's data symbols carry: a 16-bit number, the payload and a CRC-32 of both,
 * all scrambled so that any payload gives the constellation's mean energy. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    FL_NUMBER_BYTES = 2,
    FL_CRC_BYTES = 4,
    FL_NUMBER_MASK = 0xffff,
};

/* Appends the CRC-32 of so many bytes, low byte first; and tests one. */
void fl_crc_append(uint8_t *bytes, size_t count);
bool fl_crc_holds(const uint8_t *bytes, size_t count);

/* The scrambling sequence, as long as the longest packet. Release with free. */
uint8_t *fl_scrambler_create(size_t bytes);

/* Its own inverse. */
void fl_scramble(uint8_t *bytes, size_t count, const uint8_t *scrambler);

/* Completes and scrambles a packet whose payload is in place, after FL_NUMBER_BYTES. */
void fl_packet_seal(uint8_t *packet, size_t payload_bytes, uint64_t frame,
                    const uint8_t *scrambler);

/* Unscrambles a packet in place, and says whether its CRC holds. */
bool fl_packet_open(uint8_t *packet, size_t payload_bytes, const uint8_t *scrambler);

uint32_t fl_packet_number(const uint8_t *opened);
