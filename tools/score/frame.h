/* One scored frame, where truth meets estimate, and the table of its columns in frames.csv. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "tools/score/value.h"

/* Equalised symbols, as an RxRecord has them: I then Q, signed bytes, 64 to a unit. */
typedef struct {
    uint8_t length, bytes[64];
} fl_symbols_seen;

/* A value that was not measured is NaN. */
typedef struct {
    uint64_t index;
    double time_s;

    uint32_t mode, payload_bits;
    double power_db, snr_db;

    bool locked, crc_ok;
    uint32_t decoded_mode, hypotheses;
    double metric_sum, metric_threshold, snr_estimate_db;
    fl_symbols_seen symbols;

    bool delivered;
    double bit_errors;
    uint32_t side_bits, side_bit_errors; /* if it was decoded in the mode sent */
    bool message_sent;
    const char *message; /* that the receiver read; empty for none */
    double oracle_bits;  /* what a transmitter that knew the channel could expect to deliver */
    uint64_t hash;       /* this frame's part in the digest */

    uint32_t resent_bytes; /* of a real payload, as its TxRecord has them */
    uint64_t datagrams_dropped;

    /* The frame before; for the first frame, its own mode and power, with no lock. */
    struct {
        uint32_t mode, decoded_mode;
        double power_db;
        bool locked;
    } previous;

    /* Why the transmitter and the receiver changed state with this frame; empty if they did not. */
    const char *tx_reason, *rx_reason;
} fl_scored_frame;

typedef struct {
    const char *name;
    fl_value_kind kind;
    double (*get)(const fl_scored_frame *frame);
    const char *help;
} fl_column;

extern const fl_column fl_columns[];
extern const size_t fl_column_count;

/* NULL if there is no such column. */
const fl_column *fl_column_named(const char *name);
