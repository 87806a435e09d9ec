#include "nodes/modem/sync/frame_timing.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/sync/kernels.h"

/* A match is the share of a window's energy that the word explains: SNR / (1 + SNR) for the word
 * itself, whatever the gain. Anything else passes m with probability (1 - m)^47. */
#define MATCH_TO_STAY 0.14F    /* 8e-4, at one place */
#define MATCH_TO_ACQUIRE 0.28F /* 2e-7 at each place: a mistake costs only a wasted decode */
#define MATCH_TO_MOVE 0.45F    /* 6e-13 at each place: it overrules a CRC */

fl_frame_timing fl_frame_timing_create(const fl_frame *frame)
{
    return (fl_frame_timing){.frame = frame,
                             .simd = fl_cpu_simd(),
                             .history =
                                 fl_alloc(2 * frame->symbols + FL_MATCH_BATCH, sizeof(fl_cf32))};
}

void fl_frame_timing_destroy(fl_frame_timing *timing)
{
    free(timing->history);
}

void fl_frame_timing_push(fl_frame_timing *timing, const fl_cf32 *samples)
{
    const size_t symbols = timing->frame->symbols;
    memcpy(timing->history, timing->history + symbols, symbols * sizeof *samples);
    memcpy(timing->history + symbols, samples, symbols * sizeof *samples);
}

static void match(const fl_frame_timing *timing, size_t first, size_t places, float *matches)
{
    fl_sync_kernels_for(timing->simd)
        ->match(timing->frame->known, timing->history + first, places, matches);
}

static void search(fl_frame_timing *timing)
{
    const size_t last = timing->frame->symbols;
    float best = timing->confirmed ? MATCH_TO_MOVE : MATCH_TO_ACQUIRE;
    for (size_t first = 1; first <= last; first += FL_MATCH_BATCH) {
        float matches[FL_MATCH_BATCH];
        match(timing, first, FL_MATCH_BATCH, matches);
        for (size_t i = 0; i < FL_MATCH_BATCH && first + i <= last; i++) {
            if (matches[i] > best) {
                best = matches[i];
                timing->start = first + i;
                timing->found = timing->present = true;
                timing->confirmed = false;
            }
        }
    }
}

const fl_cf32 *fl_frame_timing_find(fl_frame_timing *timing)
{
    float here = 0;
    if (timing->found)
        match(timing, timing->start, 1, &here);
    timing->present = here > MATCH_TO_STAY;
    if (!timing->present || (!timing->confirmed && here < MATCH_TO_MOVE))
        search(timing);
    return timing->found ? timing->history + timing->start : NULL;
}
