#include "nodes/wire/samples.h"

#include <assert.h>
#include <inttypes.h>
#include <stdalign.h>
#include <string.h>

#include "nodes/wire/protocol.h"
#include "proto/samples.pb-c.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "samples travel as they lie in memory");

void fl_block_init(fl_block *block, uint64_t run_id, const fl_timing *timing)
{
    *block = (fl_block){.run_id = run_id, .timing = *timing};
    fl_packet_init(&block->packet);
}

void fl_block_free(fl_block *block)
{
    fl_packet_free(&block->packet);
}

size_t fl_block_capacity(const fl_timing *timing)
{
    const size_t periods = FL_BATCH_SAMPLES / timing->frame_symbols;
    return periods < 1 ? 1 : periods > FL_MAX_BLOCK_PERIODS ? FL_MAX_BLOCK_PERIODS : periods;
}

static uint64_t end_period(const fl_block *block)
{
    return block->first_period + block->periods;
}

static size_t period_bytes(const fl_block *block)
{
    return block->timing.frame_symbols * sizeof(fl_cf32);
}

bool fl_block_is_last(const fl_block *block)
{
    return end_period(block) == block->timing.periods;
}

fl_cf32 *fl_block_period(const fl_block *block, size_t index)
{
    return block->samples + index * block->timing.frame_symbols;
}

static void advance(fl_block *block, size_t periods)
{
    assert(periods <= fl_block_capacity(&block->timing));
    block->first_period = end_period(block);
    block->periods = periods;
}

void fl_block_allocate(fl_block *block, size_t periods)
{
    advance(block, periods);
    block->samples = fl_part_allocate(&block->packet.body, periods * period_bytes(block));
}

static bool check_header(fl_block *block, const Fadelink__SampleHeader *header, fl_error *error)
{
    if (!header)
        return fl_fail(error, FL_RUN_BROKE, "a sample message is malformed");
    if (header->run_id != block->run_id)
        return fl_fail(error, FL_RUN_BROKE, "a sample message belongs to another run");

    const uint64_t due = end_period(block) * block->timing.frame_symbols;
    if (header->first_sample != due)
        return fl_fail(error, FL_RUN_BROKE,
                       "a sample message was lost or repeated: sample %" PRIu64
                       " came where %" PRIu64 " was due",
                       header->first_sample, due);

    const size_t periods = header->n_feedback_lost;
    const size_t size = zmq_msg_size(&block->packet.body);
    if (periods == 0 || periods > fl_block_capacity(&block->timing) ||
        periods > block->timing.periods - end_period(block) ||
        size != periods * period_bytes(block))
        return fl_fail(error, FL_RUN_BROKE,
                       "a sample message has the wrong length: %zu bytes for %zu periods", size,
                       periods);
    return true;
}

/* ZeroMQ gives a large part memory of its own, but leaves a small one where it arrived. */
static fl_cf32 *aligned_samples(zmq_msg_t *body)
{
    if ((uintptr_t)zmq_msg_data(body) % alignof(fl_cf32) != 0) {
        zmq_msg_t copy;
        zmq_msg_init(&copy);
        memcpy(fl_part_allocate(&copy, zmq_msg_size(body)), zmq_msg_data(body), zmq_msg_size(body));
        zmq_msg_move(body, &copy);
    }
    return zmq_msg_data(body);
}

/* Adding one to an exponent of all ones carries into the sign bit. This form vectorises. */
static bool all_finite(const fl_cf32 *samples, size_t count)
{
    uint64_t carries = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &samples[i], sizeof bits);
        carries |= (bits & 0x7f8000007f800000) + 0x0080000000800000;
    }
    return !(carries & 0x8000000080000000);
}

bool fl_block_open(fl_block *block, fl_error *error)
{
    Fadelink__SampleHeader *header =
        fl_packet_unpack_head(&block->packet, &fadelink__sample_header__descriptor);
    const bool valid = check_header(block, header, error);
    if (valid) {
        advance(block, header->n_feedback_lost);
        memcpy(block->feedback_lost, header->feedback_lost,
               block->periods * sizeof *block->feedback_lost);
        block->samples = aligned_samples(&block->packet.body);
    }
    fl_unpacked_free(header);
    return valid && (all_finite(block->samples, block->periods * block->timing.frame_symbols) ||
                     fl_fail(error, FL_RUN_BROKE, "a sample is not a finite number"));
}

fl_packet *fl_block_seal(fl_block *block)
{
    Fadelink__SampleHeader header = FADELINK__SAMPLE_HEADER__INIT;
    header.run_id = block->run_id;
    header.first_sample = block->first_period * block->timing.frame_symbols;
    header.n_feedback_lost = block->periods;
    header.feedback_lost = block->feedback_lost;
    fl_packet_set_head(&block->packet, &header.base);
    return &block->packet;
}
