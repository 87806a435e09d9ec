/* Sample messages: whole frame periods, numbered by their first sample, with a mark for each. */
#pragma once

#include "nodes/base/error.h"
#include "nodes/base/maths/cf32.h"
#include "nodes/base/time/timing.h"
#include "nodes/wire/transport/packet.h"

enum {
    FL_MAX_BATCH_PERIODS = 64
};

/* The successive messages of one stream. The samples lie in the packet, so they are built or
 * impaired where they are and sent on without a copy. */
typedef struct {
    uint64_t run_id;
    fl_timing timing;

    fl_packet packet;
    uint64_t first_period;
    size_t periods;
    fl_cf32 *samples;
    protobuf_c_boolean feedback_lost[FL_MAX_BATCH_PERIODS];
} fl_batch;

/* Starts a stream, with a batch of no periods. */
void fl_batch_init(fl_batch *batch, uint64_t run_id, const fl_timing *timing);
void fl_batch_free(fl_batch *batch);

/* The most periods that one batch may hold. */
size_t fl_batch_capacity(const fl_timing *timing);

/* Whether the stream ends with this batch. */
bool fl_batch_is_last(const fl_batch *batch);

fl_cf32 *fl_batch_period(const fl_batch *batch, size_t index);

/* Moves on to a new batch, for the caller to fill. */
void fl_batch_allocate(fl_batch *batch, size_t periods);

/* Moves on to the batch that was just received into the packet. Fails unless it is the next of
 * this stream, is well formed and holds only finite samples. */
bool fl_batch_open(fl_batch *batch, fl_error *error);

/* Writes the header, after which the packet is ready to send. */
fl_packet *fl_batch_seal(fl_batch *batch);
