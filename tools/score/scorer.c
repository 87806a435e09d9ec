#include "tools/score/scorer.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "nodes/base/maths.h"
#include "nodes/base/memory.h"
#include "nodes/base/random.h"
#include "nodes/base/timing.h"
#include "nodes/modem/mode.h"
#include "tools/score/digest.h"
#include "tools/score/queue.h"

/* What is kept of each record while it waits for the other two. A reason is NULL if empty. */
typedef struct {
    uint32_t mode, payload_bytes;
    double power_db;
    char *reason;
} sent;

typedef struct {
    bool locked, crc_ok, number_ok;
    uint32_t mode, payload_bytes, bit_errors;
    double metric_sum, snr_estimate_db;
    char *reason;
} received;

struct fl_scorer {
    fl_timing timing;
    fl_random payloads;
    uint8_t *payload; /* room for the longest: no mode carries more than a byte a symbol */

    fl_queue tx, channel, rx; /* of sent; of SNR in dB at full power; of received */
    uint64_t scored;

    fl_scored_frame frame;
    char *tx_reason, *rx_reason; /* the frame's */
};

fl_scorer *fl_scorer_create(const fl_scenario *scenario)
{
    fl_scorer *scorer = fl_alloc(1, sizeof *scorer);
    scorer->timing = fl_timing_of(scenario);
    scorer->payloads = (fl_random){scenario->seed, FL_STREAM_PAYLOAD};
    scorer->payload = fl_alloc(scorer->timing.frame_symbols, 1);
    scorer->tx.item_size = sizeof(sent);
    scorer->channel.item_size = sizeof(double);
    scorer->rx.item_size = sizeof(received);
    return scorer;
}

void fl_scorer_destroy(fl_scorer *scorer)
{
    if (!scorer)
        return;
    for (const sent *tx; (tx = fl_queue_pop(&scorer->tx));)
        free(tx->reason);
    for (const received *rx; (rx = fl_queue_pop(&scorer->rx));)
        free(rx->reason);
    fl_queue_release(&scorer->tx);
    fl_queue_release(&scorer->channel);
    fl_queue_release(&scorer->rx);
    free(scorer->tx_reason);
    free(scorer->rx_reason);
    free(scorer->payload);
    free(scorer);
}

static bool admit(const fl_scorer *scorer, const fl_queue *queue, const char *node, uint64_t frame,
                  bool well_formed, fl_error *error)
{
    const uint64_t due = scorer->scored + queue->count;
    if (frame != due)
        return fl_fail(error, FL_RUN_BROKE,
                       "the %s sent its record of frame %" PRIu64 " when %" PRIu64 " was due", node,
                       frame, due);
    if (!well_formed)
        return fl_fail(error, FL_RUN_BROKE, "the %s's record of frame %" PRIu64 " is malformed",
                       node, frame);
    return true;
}

static char *keep_reason(const char *reason)
{
    return reason && *reason ? fl_copy_string(fl_plain_phrase(reason).text) : NULL;
}

static bool is_size(double value)
{
    return isfinite(value) && value >= 0;
}

bool fl_scorer_add_tx(fl_scorer *scorer, const fl_tx_record *record, fl_error *error)
{
    if (record->frame >= scorer->timing.frames)
        return true;
    const bool well_formed = record->mode != FL_NO_MODE && record->mode <= FL_MODES &&
                             isfinite(record->power_db) &&
                             record->payload_bytes <= scorer->timing.frame_symbols;
    if (!admit(scorer, &scorer->tx, "transmitter", record->frame, well_formed, error))
        return false;
    fl_queue_push(&scorer->tx, &(sent){record->mode, record->payload_bytes, record->power_db,
                                       keep_reason(record->reason)});
    return true;
}

bool fl_scorer_add_channel(fl_scorer *scorer, const fl_channel_record *record, fl_error *error)
{
    if (record->frame >= scorer->timing.frames)
        return true;
    const bool well_formed = is_size(record->gain) && is_size(record->noise);
    if (!admit(scorer, &scorer->channel, "channel", record->frame, well_formed, error))
        return false;
    const double ratio = record->gain / record->noise;
    const double snr_db = isnormal(ratio) ? fl_power_to_db(ratio) : (double)NAN;
    fl_queue_push(&scorer->channel, &snr_db);
    return true;
}

/* A shorter payload is the start of a longer one, so this need not wait for the transmitter's
 * record, and no payload is ever queued. */
static uint32_t count_bit_errors(fl_scorer *scorer, uint64_t frame, ProtobufCBinaryData decoded)
{
    fl_random_bytes(scorer->payloads, frame, scorer->payload, decoded.len);
    if (!decoded.len || memcmp(scorer->payload, decoded.data, decoded.len) == 0)
        return 0;
    uint32_t errors = 0;
    for (size_t i = 0; i < decoded.len; i++)
        errors += (uint32_t)__builtin_popcount(scorer->payload[i] ^ decoded.data[i]);
    return errors;
}

bool fl_scorer_add_rx(fl_scorer *scorer, const fl_rx_record *record, fl_error *error)
{
    const fl_report *report = record->report;
    if (!report)
        return fl_fail(error, FL_RUN_BROKE, "the receiver sent a record without a report");
    if (report->period < scorer->timing.delay_frames || report->period >= scorer->timing.periods)
        return true;
    const uint64_t frame = report->period - scorer->timing.delay_frames;
    const bool well_formed = report->mode <= FL_MODES &&
                             record->payload.len <= scorer->timing.frame_symbols &&
                             (report->mode == FL_NO_MODE || is_size(report->metric_sum)) &&
                             (!report->snr_known || isfinite(report->snr_estimate_db));
    if (!admit(scorer, &scorer->rx, "receiver", frame, well_formed, error))
        return false;
    const received rx = {
        .locked = report->locked,
        .crc_ok = report->crc_ok,
        .number_ok = report->frame_number == (uint16_t)frame,
        .mode = report->mode,
        .payload_bytes = (uint32_t)record->payload.len,
        .bit_errors = count_bit_errors(scorer, frame, record->payload),
        .metric_sum = report->mode != FL_NO_MODE ? report->metric_sum : (double)NAN,
        .snr_estimate_db = report->snr_known ? report->snr_estimate_db : (double)NAN,
        .reason = keep_reason(record->reason),
    };
    fl_queue_push(&scorer->rx, &rx);
    return true;
}

const fl_scored_frame *fl_scorer_next(fl_scorer *scorer)
{
    if (!scorer->tx.count || !scorer->channel.count || !scorer->rx.count)
        return NULL;
    const sent *tx = fl_queue_pop(&scorer->tx);
    const double *full_power_snr_db = fl_queue_pop(&scorer->channel);
    const received *rx = fl_queue_pop(&scorer->rx);
    free(scorer->tx_reason);
    free(scorer->rx_reason);
    scorer->tx_reason = tx->reason;
    scorer->rx_reason = rx->reason;

    const uint64_t index = scorer->scored++;
    const bool comparable = rx->mode == tx->mode && rx->payload_bytes == tx->payload_bytes;
    const fl_scored_frame last =
        index ? scorer->frame : (fl_scored_frame){.mode = tx->mode, .power_db = tx->power_db};
    scorer->frame = (fl_scored_frame){
        .index = index,
        .time_s = fl_frame_time_s(&scorer->timing, index),
        .mode = tx->mode,
        .payload_bits = 8 * tx->payload_bytes,
        .power_db = tx->power_db,
        .snr_db = tx->power_db + *full_power_snr_db,
        .locked = rx->locked,
        .crc_ok = rx->crc_ok,
        .decoded_mode = rx->mode,
        .metric_sum = rx->metric_sum,
        .snr_estimate_db = rx->snr_estimate_db,
        .delivered = rx->crc_ok && rx->number_ok && comparable && rx->bit_errors == 0,
        .bit_errors = comparable ? rx->bit_errors : (double)NAN,
        .previous = {last.mode, last.decoded_mode, last.power_db, last.locked},
        .tx_reason = tx->reason ? tx->reason : "",
        .rx_reason = rx->reason ? rx->reason : "",
    };
    scorer->frame.hash = fl_digest_frame(&scorer->frame);
    return &scorer->frame;
}
