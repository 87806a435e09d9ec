/* What the receiver makes of a frame's side bits: messages, and the transmitter's status. */
#pragma once

#include "nodes/modem/side/messages.h"
#include "nodes/modem/sync/metric_search.h"

typedef struct {
    const fl_modem *modem;
    fl_message_reader *messages; /* NULL if the link has no side channel */
    uint8_t *bits;
    uint8_t *packed;
} fl_side_reader;

/* The modem must outlive the reader. */
fl_side_reader fl_side_reader_create(const fl_modem *modem);
void fl_side_reader_destroy(fl_side_reader *reader);

/* Adds what was read to the record and its report. A frame without a lock is taken for one in the
 * expected mode whose side bits are all unknown, which keeps a message's later bits in place. */
void fl_side_reader_take(fl_side_reader *reader, const fl_reading *reading, uint32_t expected_mode,
                         fl_rx_record *record);
