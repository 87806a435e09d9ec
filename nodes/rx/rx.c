#include "nodes/rx/rx.h"

#include <assert.h>
#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/modem/packet.h"
#include "nodes/modem/sync/frame_timing.h"
#include "nodes/rx/lock.h"
#include "nodes/rx/side_reader.h"

/* Below this the known symbols show only noise; above it, only rounding. */
#define LEAST_SNR_DB (-20.0)
#define MOST_SNR_DB 70.0

enum {
    SHOWN_SYMBOLS = 32,
    SHOWN_UNIT = 64,
};

struct fl_rx {
    fl_modem *modem;
    fl_frame_timing timing;
    fl_metric_search *search;
    fl_cf32 *gains; /* ideal sync: the channel's over two periods, then the frame's own */

    fl_side_reader side;

    fl_lock lock;
    uint32_t guessed_mode;   /* stands in for the lock's until a CRC has confirmed one */
    uint32_t announced_mode; /* by the frame before */
    uint64_t period;
    bool numbered;
    uint32_t number;

    fl_report report;
    fl_rx_record record;
    int8_t shown[2 * SHOWN_SYMBOLS];
};

fl_rx *fl_rx_create(const fl_link *link, const Fadelink__Receiver *settings, fl_error *error)
{
    fl_modem *modem = fl_modem_create(link, settings->sync, error);
    if (!modem)
        return NULL;
    fl_rx *rx = fl_alloc(1, sizeof *rx);
    rx->modem = modem;
    rx->timing = fl_frame_timing_create(&modem->frame);
    rx->search = fl_metric_search_create(
        modem, (fl_search_settings){.sync = settings->sync,
                                    .repair_jumps = settings->repair_jumps,
                                    .blind_stealing =
                                        modem->has_side_channel && link->side_channel->blind});
    rx->side = fl_side_reader_create(modem);
    if (settings->sync == FL_SYNC(IDEAL))
        rx->gains = fl_alloc(3 * modem->frame.symbols, sizeof *rx->gains);
    return rx;
}

void fl_rx_destroy(fl_rx *rx)
{
    if (!rx)
        return;
    free(rx->gains);
    fl_side_reader_destroy(&rx->side);
    fl_metric_search_destroy(rx->search);
    fl_frame_timing_destroy(&rx->timing);
    fl_modem_destroy(rx->modem);
    free(rx);
}

static fl_sighted_frame frame_as_told(fl_rx *rx, const fl_rx_truth *truth)
{
    const size_t symbols = rx->modem->frame.symbols;
    memcpy(rx->gains, rx->gains + symbols, symbols * sizeof *rx->gains);
    memcpy(rx->gains + symbols, truth->gains, symbols * sizeof *rx->gains);
    if (truth->mode == FL_NO_MODE)
        return (fl_sighted_frame){0};
    const size_t start = (truth->delay_samples + symbols - 1) % symbols + 1;
    const float amplitude = (float)fl_db_to_amplitude(truth->power_db);
    fl_cf32 *gains = rx->gains + 2 * symbols;
    for (size_t i = 0; i < symbols; i++)
        gains[i] = fl_cscale(rx->gains[start + i], amplitude);
    return (fl_sighted_frame){rx->timing.history + start, gains, truth->mode, true};
}

static uint32_t expected_mode(const fl_rx *rx)
{
    return rx->announced_mode ? rx->announced_mode
           : rx->lock.mode    ? rx->lock.mode
                              : rx->guessed_mode;
}

static fl_sighted_frame frame_as_found(fl_rx *rx)
{
    const fl_cf32 *samples = fl_frame_timing_find(&rx->timing);
    return (fl_sighted_frame){
        .samples = samples, .expected_mode = expected_mode(rx), .word_present = rx->timing.present};
}

static void show_symbols(fl_rx *rx, const fl_cf32 *symbols)
{
    const size_t stride = rx->modem->frame.data_symbols / SHOWN_SYMBOLS;
    for (size_t i = 0; i < SHOWN_SYMBOLS; i++) {
        const fl_cf32 point = fl_cscale(symbols[i * stride], SHOWN_UNIT);
        rx->shown[2 * i] = (int8_t)fl_most(fl_least(point.re, INT8_MAX), -INT8_MAX);
        rx->shown[2 * i + 1] = (int8_t)fl_most(fl_least(point.im, INT8_MAX), -INT8_MAX);
    }
    rx->record.constellation = (ProtobufCBinaryData){sizeof rx->shown, (uint8_t *)rx->shown};
}

static void describe(fl_rx *rx, const fl_reading *reading)
{
    const size_t symbols = rx->modem->frame.data_symbols;
    /* Under lock, the sum per symbol is N0. Below the threshold's SNR the decoder finds paths
     * nearer than the true one, which would make a deep fade look shallow; the known symbols
     * cannot. */
    const double snr = rx->lock.locked ? (double)symbols / reading->metric_sum : reading->known_snr;
    rx->report.snr_known = true;
    rx->report.snr_estimate_db =
        snr > 0 ? fl_clamp(fl_power_to_db(snr), LEAST_SNR_DB, MOST_SNR_DB) : LEAST_SNR_DB;
    rx->record.hypotheses = reading->hypotheses;
    if (reading->mode == FL_NO_MODE)
        return;

    rx->report.mode = rx->guessed_mode = reading->mode;
    rx->report.crc_ok = reading->crc_ok;
    rx->report.metric_sum = reading->metric_sum;
    rx->report.metric_symbols = (uint32_t)symbols;
    rx->record.metric_threshold = reading->threshold;
    rx->record.payload = (ProtobufCBinaryData){rx->modem->modes[reading->mode].payload_bytes,
                                               reading->packet + FL_NUMBER_BYTES};
    show_symbols(rx, reading->symbols);
    if (reading->crc_ok) {
        rx->timing.confirmed = rx->numbered = true;
        rx->number = fl_packet_number(reading->packet);
    }
}

const fl_rx_record *fl_rx_step(fl_rx *rx, const fl_cf32 *samples, const fl_rx_truth *truth)
{
    assert(!truth == !rx->gains);
    rx->report = (fl_report)FADELINK__REPORT__INIT;
    rx->record = (fl_rx_record)FADELINK__RX_RECORD__INIT;
    rx->report.period = rx->period++;
    rx->number = (rx->number + 1) & FL_NUMBER_MASK;

    fl_frame_timing_push(&rx->timing, samples);
    const fl_sighted_frame frame = truth ? frame_as_told(rx, truth) : frame_as_found(rx);
    const fl_reading reading =
        frame.samples ? fl_metric_search_read(rx->search, &frame) : (fl_reading){0};
    fl_lock_update(&rx->lock, &reading, rx->modem->frame.data_symbols,
                   truth ? truth->mode : rx->announced_mode);
    if (frame.samples)
        describe(rx, &reading);

    rx->report.locked = rx->lock.locked;
    rx->report.numbered = rx->numbered;
    rx->report.frame_number = rx->numbered ? rx->number : 0;
    rx->record.report = &rx->report;
    fl_side_reader_take(&rx->side, &reading, frame.expected_mode, &rx->record);
    rx->announced_mode = rx->report.announced_mode;
    rx->record.reason = rx->lock.reason.text;
    return &rx->record;
}

size_t fl_rx_frame_end(const fl_rx *rx)
{
    return rx->timing.found ? rx->timing.start : 0;
}
