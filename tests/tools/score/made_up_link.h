/* Feeds the results with made-up records, so that each right answer can be counted by hand. Frames
 * last 1 ms and carry 100 bytes. */
#pragma once

#include <stdlib.h>
#include <string.h>

#include "nodes/base/maths/random.h"
#include "tests/support/check.h"
#include "tools/score/results.h"

enum {
    FRAME_SYMBOLS = 1000,
    PAYLOAD_BYTES = 100,
    PSK8 = 7,
    QAM16 = 8,
};

typedef struct {
    fl_scenario scenario;
    Fadelink__Link settings;
    Fadelink__Transmitter transmitter;
    uint32_t ladder[2];
    Fadelink__Channel channel;
    Fadelink__Receiver receiver;
    fl_expectation expectation, *expectations[1];
    fl_results *results;
    fl_error error;
} made_up_link;

typedef struct {
    fl_tx_record tx;
    fl_channel_record channel;
    fl_rx_record rx;
    fl_report report;
    uint8_t payload[PAYLOAD_BYTES];
} records;

static inline void describe(made_up_link *link, unsigned frames)
{
    *link = (made_up_link){
        .scenario = {.seed = 5, .duration_s = frames * 1e-3},
        .settings = {.symbol_rate_bd = 1e6, .frame_symbols = FRAME_SYMBOLS, .trellis_states = 8},
        .ladder = {PSK8, QAM16},
        .transmitter = {.n_modes = 2, .modes = link->ladder, .target_fer = 0.01},
    };
    link->scenario.transmitter = &link->transmitter;
    link->scenario.link = &link->settings;
    link->scenario.channel = &link->channel;
    link->scenario.receiver = &link->receiver;
}

static inline void expect(made_up_link *link, const char *that, uint64_t from, uint64_t to)
{
    link->expectation =
        (fl_expectation){.that = (char *)that, .from_sample = from, .to_sample = to};
    link->expectations[0] = &link->expectation;
    link->scenario.expect = link->expectations;
    link->scenario.n_expect = 1;
}

static inline void start(made_up_link *link)
{
    link->results = fl_results_create(&link->scenario, NULL, &link->error);
    assert_non_null(link->results);
}

/* A frame that arrives intact in 8psk-tcm, sent at 0 dB into an SNR of 20 dB. */
static inline void make_good(records *frame, const made_up_link *link, uint64_t index)
{
    *frame = (records){
        .tx = {.frame = index, .mode = PSK8, .payload_bytes = PAYLOAD_BYTES},
        .channel = {.frame = index, .gain = 1, .noise = 0.01},
        .rx = {.report = &frame->report, .payload = {PAYLOAD_BYTES, frame->payload}},
        .report = {.period = index + fl_timing_of(&link->scenario).delay_frames,
                   .locked = true,
                   .crc_ok = true,
                   .numbered = true,
                   .frame_number = index % 65536,
                   .mode = PSK8,
                   .metric_sum = 9.5,
                   .snr_known = true,
                   .snr_estimate_db = 19.5},
    };
    fl_random_bytes((fl_random){link->scenario.seed, FL_STREAM_PAYLOAD}, index, frame->payload,
                    PAYLOAD_BYTES);
}

static inline void make_unlocked(records *frame)
{
    frame->report = (fl_report){.period = frame->report.period};
    frame->rx.payload.len = 0;
}

typedef void mishap(records *frame, uint64_t index);

/* Plays so many frames, each changed by the mishap if there is one, and finishes in 2 s. */
static inline const fl_summary *play(made_up_link *link, unsigned frames, mishap *change)
{
    for (uint64_t index = 0; index < frames; index++) {
        records frame;
        make_good(&frame, link, index);
        if (change)
            change(&frame, index);
        assert_true(fl_results_add_tx(link->results, &frame.tx, &link->error));
        assert_true(fl_results_add_channel(link->results, &frame.channel, &link->error));
        assert_true(fl_results_add_rx(link->results, &frame.rx, &link->error));
    }
    assert_true(fl_results_finish(link->results, 2, &link->error));
    return fl_results_summary(link->results);
}

/* Of 100 frames, 20 to 24 have no lock and 30 fails its CRC with 3 bits wrong. From 60 on they are
 * in 16qam-tcm at -10 dB. */
static inline void bad_day(records *frame, uint64_t index)
{
    if (index >= 20 && index < 25)
        make_unlocked(frame);
    if (index == 30) {
        frame->report.crc_ok = false;
        frame->payload[PAYLOAD_BYTES - 1] ^= 0x83;
    }
    if (index >= 60) {
        frame->tx.mode = frame->report.mode = QAM16;
        frame->tx.power_db = -10;
    }
}

static inline void assert_contains(const char *text, const char *part)
{
    if (text && strstr(text, part))
        return;
    fail_msg("'%s' is not in: %s", part, text ? text : "");
}
