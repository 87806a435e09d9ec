/* Frame timing from the unique word. Exactly one frame ends in each frame period, so the last two
 * periods always hold it; the only question is how long before the period's end it ended. */
#pragma once

#include "nodes/base/cpu.h"
#include "nodes/modem/frame.h"

typedef struct {
    const fl_frame *frame;
    fl_simd simd;
    fl_cf32 *history; /* two periods */
    size_t start;     /* of the frame in the history: 1 to frame->symbols */
    bool found;       /* a unique word has been seen at start, now or earlier */
    bool confirmed;   /* and a frame that began there has passed its CRC */
    bool present;     /* it is there in this period */
} fl_frame_timing;

/* The frame must outlive the timing. */
fl_frame_timing fl_frame_timing_create(const fl_frame *frame);
void fl_frame_timing_destroy(fl_frame_timing *timing);

/* Takes in the next period. */
void fl_frame_timing_push(fl_frame_timing *timing, const fl_cf32 *samples);

/* Looks for the unique word where it was and, failing that, everywhere. Returns the frame's
 * samples, at the old timing if the word has faded away; NULL if it has never been seen. */
const fl_cf32 *fl_frame_timing_find(fl_frame_timing *timing);
