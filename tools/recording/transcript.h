/* What `rx --from` prints: a row for each frame as it is decoded, and then a summary. */
#pragma once

#include "nodes/modem/mode.h"
#include "proto/messages.h"

/* It starts with the first two fields given, and the rest zeroed. */
typedef struct {
    bool json;
    double sample_rate_hz;
    uint64_t frames, frames_intact, payload_bytes, sync_losses;
    uint64_t mode_frames[FL_MODES + 1]; /* of those intact */
    bool locked;
} fl_transcript;

void fl_transcript_add(fl_transcript *transcript, uint64_t first_sample,
                       const fl_rx_record *record);

/* It is complete if the input was read to its end, or as far as was asked. */
void fl_transcript_finish(const fl_transcript *transcript, uint64_t samples, bool complete);
