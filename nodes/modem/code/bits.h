/* Between bytes and fields of 1 to 8 bits, held one to a byte. The high bit comes first. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Reads only the bytes that the fields reach into. */
void fl_unpack_bits(const uint8_t *bytes, unsigned width, size_t count, uint8_t *fields);

/* Pads the last byte with zeros. Bits of a field above its width must be clear. */
void fl_pack_bits(const uint8_t *fields, unsigned width, size_t count, uint8_t *bytes);
