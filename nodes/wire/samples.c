#include "nodes/wire/samples.h"

#include <assert.h>
#include <inttypes.h>
#include <stdalign.h>
#include <string.h>

#include "nodes/wire/protocol.h"
#include "proto/samples.pb-c.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "samples travel as they lie in memory");

void fl_batch_init(fl_batch *batch, uint64_t run_id, const fl_timing *timing)
{
    *batch = (fl_batch){.run_id = run_id, .timing = *timing};
    fl_packet_init(&batch->packet);
}

void fl_batch_free(fl_batch *batch)
{
    fl_packet_free(&batch->packet);
}

size_t fl_batch_capacity(const fl_timing *timing)
{
    const size_t periods = FL_BATCH_SAMPLES / timing->frame_symbols;
    return periods < 1 ? 1 : periods > FL_MAX_BATCH_PERIODS ? FL_MAX_BATCH_PERIODS : periods;
}

static uint64_t end_period(const fl_batch *batch)
{
    return batch->first_period + batch->periods;
}

static size_t period_bytes(const fl_batch *batch)
{
    return batch->timing.frame_symbols * sizeof(fl_cf32);
}

bool fl_batch_is_last(const fl_batch *batch)
{
    return end_period(batch) == batch->timing.periods;
}

fl_cf32 *fl_batch_period(const fl_batch *batch, size_t index)
{
    return batch->samples + index * batch->timing.frame_symbols;
}

static void advance(fl_batch *batch, size_t periods)
{
    assert(periods <= fl_batch_capacity(&batch->timing));
    batch->first_period = end_period(batch);
    batch->periods = periods;
}

void fl_batch_allocate(fl_batch *batch, size_t periods)
{
    advance(batch, periods);
    batch->samples = fl_part_allocate(&batch->packet.body, periods * period_bytes(batch));
}

static bool check_header(fl_batch *batch, const Fadelink__SampleHeader *header, fl_error *error)
{
    if (!header)
        return fl_fail(error, FL_RUN_BROKE, "a sample message is malformed");
    if (header->run_id != batch->run_id)
        return fl_fail(error, FL_RUN_BROKE, "a sample message belongs to another run");

    const uint64_t due = end_period(batch) * batch->timing.frame_symbols;
    if (header->first_sample != due)
        return fl_fail(error, FL_RUN_BROKE,
                       "a sample message was lost or repeated: sample %" PRIu64
                       " came where %" PRIu64 " was due",
                       header->first_sample, due);

    const size_t periods = header->n_feedback_lost;
    const size_t size = zmq_msg_size(&batch->packet.body);
    if (periods == 0 || periods > fl_batch_capacity(&batch->timing) ||
        periods > batch->timing.periods - end_period(batch) ||
        size != periods * period_bytes(batch))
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

bool fl_batch_open(fl_batch *batch, fl_error *error)
{
    Fadelink__SampleHeader *header =
        fl_packet_unpack_head(&batch->packet, &fadelink__sample_header__descriptor);
    const bool valid = check_header(batch, header, error);
    if (valid) {
        advance(batch, header->n_feedback_lost);
        memcpy(batch->feedback_lost, header->feedback_lost,
               batch->periods * sizeof *batch->feedback_lost);
        batch->samples = aligned_samples(&batch->packet.body);
    }
    fl_unpacked_free(header);
    return valid && (all_finite(batch->samples, batch->periods * batch->timing.frame_symbols) ||
                     fl_fail(error, FL_RUN_BROKE, "a sample is not a finite number"));
}

fl_packet *fl_batch_seal(fl_batch *batch)
{
    Fadelink__SampleHeader header = FADELINK__SAMPLE_HEADER__INIT;
    header.run_id = batch->run_id;
    header.first_sample = batch->first_period * batch->timing.frame_symbols;
    header.n_feedback_lost = batch->periods;
    header.feedback_lost = batch->feedback_lost;
    fl_packet_set_head(&batch->packet, &header.base);
    return &batch->packet;
}
