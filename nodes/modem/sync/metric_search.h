/* Reading a frame without being told its mode or, under `search`, its rotation.
 *
 * The expected mode is decoded first, and usually that is all. If its CRC fails, every other
 * hypothesis is tried on the frame's first symbols, and those with a low enough min-metric sum are
 * decoded in full. All of it works on the one buffered frame, so a search costs no further frames.
 */
#pragma once

#include "nodes/modem/modem.h"

typedef struct fl_metric_search fl_metric_search;

/* One frame's samples, and what is known before reading it. */
typedef struct {
    const fl_cf32 *samples;
    const fl_cf32 *gains;   /* ideal sync: the true gain at each sample */
    uint32_t expected_mode; /* may be FL_NO_MODE; under ideal sync, the true one */
    bool word_present;
} fl_sighted_frame;

/* The best reading of a frame. The arrays last until the next one. */
typedef struct {
    double known_snr;    /* linear, from the known symbols */
    unsigned hypotheses; /* tried */

    uint32_t mode; /* FL_NO_MODE if nothing was worth decoding, and then the rest is zero */
    double metric_sum, threshold;
    bool crc_ok;
    uint8_t *packet; /* unscrambled */
    const int8_t *side;
    const fl_cf32 *symbols;

    double turned;     /* search: how far the carrier was from where it was expected, in turns */
    bool repaired;     /* a phase jump was undone: */
    double jump_turns; /* by this angle, */
    size_t jump_place; /* from this data symbol on */
    bool offset_found; /* a blind stealing pattern has just been placed: */
    unsigned steal_offset;
} fl_reading;

typedef struct {
    fl_sync sync;
    bool repair_jumps;
    bool blind_stealing;
} fl_search_settings;

/* The modem must outlive the search. */
fl_metric_search *fl_metric_search_create(const fl_modem *modem, fl_search_settings settings);
void fl_metric_search_destroy(fl_metric_search *search);

fl_reading fl_metric_search_read(fl_metric_search *search, const fl_sighted_frame *frame);
