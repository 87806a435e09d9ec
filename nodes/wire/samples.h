/* Sample messages: whole frame periods, numbered by their first sample, with a mark for each. */
#pragma once

#include "nodes/base/cf32.h"
#include "nodes/base/error.h"
#include "nodes/base/timing.h"
#include "nodes/wire/packet.h"

enum {
    FL_MAX_BLOCK_PERIODS = 64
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
    protobuf_c_boolean feedback_lost[FL_MAX_BLOCK_PERIODS];
} fl_block;

/* Starts a stream, with a block of no periods. */
void fl_block_init(fl_block *block, uint64_t run_id, const fl_timing *timing);
void fl_block_free(fl_block *block);

/* The most periods that one block may hold. */
size_t fl_block_capacity(const fl_timing *timing);

/* Whether the stream ends with this block. */
bool fl_block_is_last(const fl_block *block);

fl_cf32 *fl_block_period(const fl_block *block, size_t index);

/* Moves on to a new block, for the caller to fill. */
void fl_block_allocate(fl_block *block, size_t periods);

/* Moves on to the block that was just received into the packet. Fails unless it is the next of
 * this stream, is well formed and holds only finite samples. */
bool fl_block_open(fl_block *block, fl_error *error);

/* Writes the header, after which the packet is ready to send. */
fl_packet *fl_block_seal(fl_block *block);
