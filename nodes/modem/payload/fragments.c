#include "nodes/modem/payload/fragments.h"

#include <string.h>

#include "nodes/modem/packet.h"

enum {
    HEADER_BYTES = 2,
    FIRST = 0x8000,
    LAST = 0x4000,
    LENGTH_MASK = 0x3fff,
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

void fl_fragmenter_fill(fl_fragmenter *fragmenter, uint8_t *payload, size_t payload_bytes)
{
    for (const fl_datagram *datagram;
         payload_bytes > HEADER_BYTES && (datagram = fl_datagram_queue_peek(&fragmenter->queue));) {
        const size_t sent = fragmenter->sent_bytes, rest = datagram->size - sent;
        const size_t length = smaller(rest, smaller(payload_bytes - HEADER_BYTES, LENGTH_MASK));
        const size_t header = (sent == 0 ? FIRST : 0) | (length == rest ? LAST : 0) | length;
        payload[0] = (uint8_t)(header >> 8);
        payload[1] = (uint8_t)header;
        memcpy(payload + HEADER_BYTES, datagram->bytes + sent, length);
        payload += HEADER_BYTES + length;
        payload_bytes -= HEADER_BYTES + length;

        fragmenter->sent_bytes = length == rest ? 0 : sent + length;
        if (length == rest)
            fl_datagram_queue_pop(&fragmenter->queue);
    }
    memset(payload, 0, smaller(payload_bytes, HEADER_BYTES));
}

/* Returns whether the datagram is now whole. */
static bool append(fl_defragmenter *defragmenter, unsigned header, const uint8_t *bytes)
{
    const size_t length = header & LENGTH_MASK;
    if (header & FIRST) {
        defragmenter->open = true;
        defragmenter->size = 0;
    }
    defragmenter->open &= length <= sizeof defragmenter->bytes - defragmenter->size;
    if (!defragmenter->open)
        return false;
    memcpy(defragmenter->bytes + defragmenter->size, bytes, length);
    defragmenter->size += length;
    defragmenter->open = !(header & LAST);
    return !defragmenter->open;
}

void fl_defragmenter_take(fl_defragmenter *defragmenter, uint32_t frame_number,
                          const uint8_t *payload, size_t payload_bytes, fl_datagram_sink *sink,
                          void *context)
{
    defragmenter->open &= frame_number == defragmenter->next_number;
    defragmenter->next_number = (frame_number + 1) & FL_NUMBER_MASK;
    for (size_t at = 0; at + HEADER_BYTES <= payload_bytes;) {
        const unsigned header = (unsigned)payload[at] << 8 | payload[at + 1];
        const size_t start = at + HEADER_BYTES;
        at = start + (header & LENGTH_MASK);
        if (!header || at > payload_bytes) {
            fl_defragmenter_miss(defragmenter);
            return;
        }
        if (append(defragmenter, header, payload + start))
            sink(context, defragmenter->bytes, defragmenter->size);
    }
}

void fl_defragmenter_miss(fl_defragmenter *defragmenter)
{
    defragmenter->open = false;
}
