/* Which piece of a file each frame carries, decided from the reports alone.
 *
 * A report whose CRC passed acknowledges one frame, and its number gives away the channel's delay,
 * after which every report stands for a known frame. A frame that failed is sent again at once. One
 * whose report was blank has most likely arrived, so it is sent again only after the new bytes, or
 * when FL_MOST_DOUBTED are waiting.
 *
 * New bytes go out only when none is known to be lost. So what is remembered depends on the round
 * trip, and not on the size of the file. */
#pragma once

#include "nodes/base/queue.h"
#include "nodes/modem/payload/segment.h"
#include "proto/messages.h"

enum {
    FL_MOST_DOUBTED = 4096,
};

typedef struct {
    uint64_t file_bytes, next_offset, frames;
    bool delay_known;
    uint64_t delay_frames;
    fl_queue in_flight, lost, doubted;
} fl_repeater;

fl_repeater fl_repeater_create(uint64_t file_bytes);
void fl_repeater_destroy(fl_repeater *repeater);

/* The next frame's segment. The report is the one that the frame is built from, or NULL. */
fl_file_segment fl_repeater_next(fl_repeater *repeater, const fl_report *report,
                                 size_t payload_bytes, bool *resent);
