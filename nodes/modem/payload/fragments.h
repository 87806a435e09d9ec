/* Datagrams across frames. A frame's payload is a row of fragments, each after a 16-bit header:
 * a bit for the datagram's first fragment, a bit for its last, and 14 bits of length. A header of
 * zero ends the row early. A lost frame costs only the datagrams that had a fragment in it. */
#pragma once

#include <stdbool.h>

#include "nodes/modem/payload/datagram_queue.h"

typedef struct {
    fl_datagram_queue queue;
    size_t sent_bytes; /* of the oldest datagram */
} fl_fragmenter;

/* Fills a payload from the queue, and leaves alone the bytes that it does not need. */
void fl_fragmenter_fill(fl_fragmenter *fragmenter, uint8_t *payload, size_t payload_bytes);

/* All zeros is a new one. */
typedef struct {
    bool open; /* a datagram has begun, and no frame has been lost since */
    uint32_t next_number;
    size_t size;
    uint8_t bytes[FL_MAX_DATAGRAM_BYTES];
} fl_defragmenter;

typedef void fl_datagram_sink(void *context, const uint8_t *bytes, size_t size);

/* Takes a frame that passed its CRC, and hands on the datagrams that it completes. */
void fl_defragmenter_take(fl_defragmenter *defragmenter, uint32_t frame_number,
                          const uint8_t *payload, size_t payload_bytes, fl_datagram_sink *sink,
                          void *context);

/* Notes a lost frame. The numbers alone would miss an outage of just 65,536 frames. */
void fl_defragmenter_miss(fl_defragmenter *defragmenter);
