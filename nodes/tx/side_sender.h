/* What the transmitter puts in a frame's side bits: the timeline's messages, one after another, and
 * between them its status. */
#pragma once

#include "nodes/base/time/timeline.h"
#include "nodes/modem/modem.h"
#include "nodes/modem/side/messages.h"
#include "nodes/modem/side/status_word.h"

typedef struct {
    const fl_modem *modem;
    fl_message_writer *writer; /* NULL if the link has no side channel */
    uint8_t *bits;             /* of the latest frame, one to a byte */
    uint8_t *packed;
    unsigned steal_offset;
} fl_side_sender;

/* The modem must outlive the sender. */
fl_side_sender fl_side_sender_create(const fl_scenario *scenario, const fl_modem *modem);
void fl_side_sender_destroy(fl_side_sender *sender);

/* Takes up the next message that is due by this sample, unless one is still going out. Those that
 * wait stay in the timeline, so they take no memory. */
void fl_side_sender_poll(fl_side_sender *sender, fl_timeline *timeline, uint64_t sample);

/* Whether the next frame, in this mode, would carry the status. */
bool fl_side_sender_can_announce(const fl_side_sender *sender, uint32_t mode);

/* Makes the side bits of the frame that the record describes, and adds them to it. */
void fl_side_sender_fill(fl_side_sender *sender, uint32_t next_mode, fl_tx_record *record);
