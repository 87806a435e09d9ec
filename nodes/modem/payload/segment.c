#include "nodes/modem/payload/segment.h"

enum {
    MORE = 0x80,
    DIGIT_BITS = 7,
};

static size_t varint_bytes(uint64_t value)
{
    size_t bytes = 1;
    while (value >>= DIGIT_BITS)
        bytes++;
    return bytes;
}

static uint8_t *write_varint(uint8_t *at, uint64_t value)
{
    for (; value >= MORE; value >>= DIGIT_BITS)
        *at++ = (uint8_t)(value | MORE);
    *at = (uint8_t)value;
    return at + 1;
}

static const uint8_t *read_varint(const uint8_t *at, const uint8_t *end, uint64_t *value)
{
    *value = 0;
    for (unsigned shift = 0; at < end && shift < 64; shift += DIGIT_BITS) {
        *value |= (uint64_t)(*at & (MORE - 1)) << shift;
        if (*at++ < MORE)
            return at;
    }
    return NULL;
}

size_t fl_file_segment_room(uint64_t offset, size_t payload_bytes)
{
    const size_t header = varint_bytes(offset) + varint_bytes(payload_bytes);
    return payload_bytes > header ? payload_bytes - header : 0;
}

uint8_t *fl_file_segment_write(fl_file_segment segment, uint8_t *payload, size_t payload_bytes)
{
    if (payload_bytes < 2)
        return payload;
    return write_varint(write_varint(payload, segment.length ? segment.offset : 0), segment.length);
}

const uint8_t *fl_file_segment_read(fl_file_segment *segment, const uint8_t *payload,
                                    size_t payload_bytes, uint64_t file_bytes)
{
    const uint8_t *end = payload + payload_bytes;
    const uint8_t *at = read_varint(payload, end, &segment->offset);
    at = at ? read_varint(at, end, &segment->length) : NULL;
    const bool fits = at && segment->length <= (size_t)(end - at) &&
                      segment->offset <= file_bytes &&
                      segment->length <= file_bytes - segment->offset;
    return fits ? at : NULL;
}
