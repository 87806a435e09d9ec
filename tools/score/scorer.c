#include "tools/score/scorer.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/base/queue.h"
#include "nodes/base/time/timing.h"
#include "nodes/modem/mode.h"
#include "tools/score/digest.h"

/* What is kept of each record while it waits for the other two. An empty text or array is NULL. */
typedef struct {
    uint32_t mode, payload_bytes, side_bits;
    double power_db;
    bool message_sent;
    char *reason;
    ProtobufCBinaryData side, payload;
    uint32_t resent_bytes;
    uint64_t datagrams_dropped;
} sent;

typedef struct {
    bool locked, crc_ok, number_ok;
    uint32_t mode, payload_bytes, bit_errors, hypotheses;
    double metric_sum, metric_threshold, snr_estimate_db;
    fl_symbols_seen symbols;
    char *reason, *message;
    ProtobufCBinaryData side, payload;
} received;

struct fl_scorer {
    fl_timing timing;
    fl_modem *modem;
    fl_ladder ladder;
    bool real_payload; /* which has to be kept, since the seed does not give it */
    fl_random payloads;
    uint8_t *payload; /* room for the longest: no mode carries more than a byte a symbol */

    fl_queue tx, channel, rx; /* of sent; of linear SNR at 0 dB of power; of received */
    uint64_t scored;

    fl_scored_frame frame;
    sent last_sent; /* these two own the frame's texts */
    received last_received;
    double last_snr; /* the oracle's answer stands until this changes */
};

fl_scorer *fl_scorer_create(const fl_scenario *scenario, fl_error *error)
{
    fl_modem *modem = fl_modem_create(scenario->link, scenario->receiver->sync, error);
    if (!modem)
        return NULL;
    fl_scorer *scorer = fl_alloc(1, sizeof *scorer);
    scorer->modem = modem;
    scorer->ladder = fl_ladder_of(scenario->transmitter, modem);
    scorer->timing = fl_timing_of(scenario);
    scorer->real_payload = scenario->payload != NULL;
    scorer->payloads = (fl_random){scenario->seed, FL_STREAM_PAYLOAD};
    scorer->payload = fl_alloc(scorer->timing.frame_symbols, 1);
    scorer->tx.item_size = sizeof(sent);
    scorer->channel.item_size = sizeof(double);
    scorer->rx.item_size = sizeof(received);
    return scorer;
}

static void release_sent(const sent *tx)
{
    free(tx->reason);
    free(tx->side.data);
    free(tx->payload.data);
}

static void release_received(const received *rx)
{
    free(rx->reason);
    free(rx->message);
    free(rx->side.data);
    free(rx->payload.data);
}

void fl_scorer_destroy(fl_scorer *scorer)
{
    if (!scorer)
        return;
    for (const sent *tx; (tx = fl_queue_pop(&scorer->tx));)
        release_sent(tx);
    for (const received *rx; (rx = fl_queue_pop(&scorer->rx));)
        release_received(rx);
    fl_queue_release(&scorer->tx);
    fl_queue_release(&scorer->channel);
    fl_queue_release(&scorer->rx);
    release_sent(&scorer->last_sent);
    release_received(&scorer->last_received);
    free(scorer->payload);
    fl_modem_destroy(scorer->modem);
    free(scorer);
}

void fl_scorer_retime(fl_scorer *scorer, const fl_timing *timing)
{
    scorer->timing = *timing;
}

const fl_ladder *fl_scorer_ladder(const fl_scorer *scorer)
{
    return &scorer->ladder;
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

static char *keep_message(ProtobufCBinaryData message)
{
    return message.len ? keep_reason(fl_phrase_of("%.*s", (int)message.len, message.data).text)
                       : NULL;
}

static ProtobufCBinaryData keep_bytes(ProtobufCBinaryData bytes)
{
    bytes.data = bytes.len ? memcpy(fl_alloc(bytes.len, 1), bytes.data, bytes.len) : NULL;
    return bytes;
}

static fl_symbols_seen keep_symbols(ProtobufCBinaryData bytes)
{
    fl_symbols_seen seen = {0};
    seen.length = (uint8_t)(bytes.len < sizeof seen.bytes ? bytes.len / 2 * 2 : sizeof seen.bytes);
    if (seen.length)
        memcpy(seen.bytes, bytes.data, seen.length);
    return seen;
}

static bool is_size(double value)
{
    return isfinite(value) && value >= 0;
}

bool fl_scorer_add_tx(fl_scorer *scorer, const fl_tx_record *record, fl_error *error)
{
    if (record->frame >= scorer->timing.frames)
        return true;
    const bool well_formed =
        record->mode != FL_NO_MODE && record->mode <= FL_MODES && isfinite(record->power_db) &&
        record->payload_bytes <= scorer->timing.frame_symbols &&
        record->payload.len == (scorer->real_payload ? record->payload_bytes : 0) &&
        record->side.len == (record->side_bits + UINT64_C(7)) / 8;
    if (!admit(scorer, &scorer->tx, "transmitter", record->frame, well_formed, error))
        return false;
    fl_queue_push(&scorer->tx,
                  &(sent){record->mode, record->payload_bytes, record->side_bits, record->power_db,
                          record->message_sent, keep_reason(record->reason),
                          keep_bytes(record->side), keep_bytes(record->payload),
                          record->resent_bytes, record->datagrams_dropped});
    return true;
}

bool fl_scorer_add_channel(fl_scorer *scorer, const fl_channel_record *record, fl_error *error)
{
    if (record->frame >= scorer->timing.frames)
        return true;
    const bool well_formed = is_size(record->gain) && is_size(record->noise);
    if (!admit(scorer, &scorer->channel, "channel", record->frame, well_formed, error))
        return false;
    fl_queue_push(&scorer->channel, &(double){record->gain / record->noise});
    return true;
}

static uint32_t bits_that_differ(const uint8_t *a, const uint8_t *b, size_t bytes)
{
    if (!bytes || memcmp(a, b, bytes) == 0)
        return 0;
    uint32_t count = 0;
    for (size_t i = 0; i < bytes; i++)
        count += (uint32_t)__builtin_popcount(a[i] ^ b[i]);
    return count;
}

/* A shorter payload is the start of a longer one, so this need not wait for the transmitter's
 * record, and no random payload is ever queued. */
static uint32_t count_bit_errors(fl_scorer *scorer, uint64_t frame, ProtobufCBinaryData decoded)
{
    fl_random_bytes(scorer->payloads, frame, scorer->payload, decoded.len);
    return bits_that_differ(scorer->payload, decoded.data, decoded.len);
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
        .bit_errors = scorer->real_payload ? 0 : count_bit_errors(scorer, frame, record->payload),
        .hypotheses = record->hypotheses,
        .metric_sum = report->mode != FL_NO_MODE ? report->metric_sum : (double)NAN,
        .metric_threshold = report->mode != FL_NO_MODE && is_size(record->metric_threshold)
                                ? record->metric_threshold
                                : (double)NAN,
        .symbols = keep_symbols(record->constellation),
        .snr_estimate_db = report->snr_known ? report->snr_estimate_db : (double)NAN,
        .reason = keep_reason(record->reason),
        .message = keep_message(report->message),
        .side = keep_bytes(record->side),
        .payload = keep_bytes(scorer->real_payload ? record->payload : (ProtobufCBinaryData){0}),
    };
    fl_queue_push(&scorer->rx, &rx);
    return true;
}

/* The oracle knows the frame's SNR, and sends the ladder's fastest mode that meets the target
 * there, at full power. */
static double oracle_bits(const fl_ladder *ladder, double snr)
{
    const double snr_db = fl_power_to_db(snr) + ladder->settings->max_power_db;
    const fl_modem_mode *mode = &ladder->modem->modes[fl_ladder_fastest(ladder, snr_db)];
    return isnan(snr_db)
               ? 0
               : 8 * (double)mode->payload_bytes * (1 - fl_curve_fer(mode->curve, snr_db));
}

const fl_scored_frame *fl_scorer_next(fl_scorer *scorer)
{
    if (!scorer->tx.count || !scorer->channel.count || !scorer->rx.count)
        return NULL;
    const sent *tx = fl_queue_pop(&scorer->tx);
    const double snr = *(const double *)fl_queue_pop(&scorer->channel);
    const received *rx = fl_queue_pop(&scorer->rx);
    release_sent(&scorer->last_sent);
    release_received(&scorer->last_received);
    scorer->last_sent = *tx;
    scorer->last_received = *rx;

    const uint64_t index = scorer->scored++;
    const bool comparable = rx->mode == tx->mode && rx->payload_bytes == tx->payload_bytes;
    const bool side_comparable = comparable && rx->side.len == tx->side.len;
    const uint32_t bit_errors =
        comparable && scorer->real_payload
            ? bits_that_differ(tx->payload.data, rx->payload.data, tx->payload.len)
            : rx->bit_errors;
    const fl_scored_frame last =
        index ? scorer->frame : (fl_scored_frame){.mode = tx->mode, .power_db = tx->power_db};
    scorer->frame = (fl_scored_frame){
        .index = index,
        .time_s = fl_frame_time_s(&scorer->timing, index),
        .mode = tx->mode,
        .payload_bits = 8 * tx->payload_bytes,
        .power_db = tx->power_db,
        .snr_db = isnormal(snr) ? tx->power_db + fl_power_to_db(snr) : (double)NAN,
        .locked = rx->locked,
        .crc_ok = rx->crc_ok,
        .decoded_mode = rx->mode,
        .hypotheses = rx->hypotheses,
        .metric_sum = rx->metric_sum,
        .metric_threshold = rx->metric_threshold,
        .symbols = rx->symbols,
        .snr_estimate_db = rx->snr_estimate_db,
        .delivered = rx->crc_ok && rx->number_ok && comparable && bit_errors == 0,
        .bit_errors = comparable ? bit_errors : (double)NAN,
        .side_bits = side_comparable ? tx->side_bits : 0,
        .side_bit_errors =
            side_comparable ? bits_that_differ(tx->side.data, rx->side.data, tx->side.len) : 0,
        .message_sent = tx->message_sent,
        .message = rx->message ? rx->message : "",
        .oracle_bits =
            index && snr == scorer->last_snr ? last.oracle_bits : oracle_bits(&scorer->ladder, snr),
        .resent_bytes = tx->resent_bytes,
        .datagrams_dropped = tx->datagrams_dropped,
        .previous = {last.mode, last.decoded_mode, last.power_db, last.locked},
        .tx_reason = tx->reason ? tx->reason : "",
        .rx_reason = rx->reason ? rx->reason : "",
    };
    scorer->last_snr = snr;
    scorer->frame.hash = fl_digest_frame(&scorer->frame);
    return &scorer->frame;
}
