/* The transmitter's core: a report in, a frame out. It does no I/O and knows only the reports. */
#pragma once

#include "nodes/base/error.h"
#include "nodes/base/maths/cf32.h"
#include "nodes/tx/adapt/policy.h"
#include "proto/messages.h"

typedef struct fl_tx fl_tx;

/* The scenario must outlive the core. */
fl_tx *fl_tx_create(const fl_scenario *scenario, fl_error *error);
void fl_tx_destroy(fl_tx *tx);

/* Starts an event with the next frame, whose first sample it writes into the event. The event must
 * outlive the core, and acts as if it had been last in the scenario's file. */
void fl_tx_start_event(fl_tx *tx, fl_event *event);

/* Whether a report from outside the process holds only values that a step can take. */
bool fl_tx_can_take(const fl_report *report);

/* Builds the next frame, n, into frame_symbols samples. It takes the report of period n - D, or
 * NULL for the first D frames. The record lasts until the next call. */
const fl_tx_record *fl_tx_step(fl_tx *tx, const fl_report *report, fl_cf32 *samples);

/* The same step in two halves. Between them the caller may write a real payload over the random
 * one, and add to the record. */
fl_tx_record *fl_tx_plan(fl_tx *tx, const fl_report *report, uint8_t **payload);
void fl_tx_build(fl_tx *tx, fl_cf32 *samples);

/* The rest is for a controller outside the core. */
fl_ladder fl_tx_ladder(const fl_tx *tx);

typedef struct {
    uint64_t frame; /* the next to be built */
    fl_observation seen;
    fl_choice last; /* of the frame before */
} fl_tx_outlook;

/* What the next step would make of this report. */
fl_tx_outlook fl_tx_look(const fl_tx *tx, const fl_report *report);

/* The next step takes this choice in place of its own, under any hold of the timeline's. The
 * reason may be empty. */
void fl_tx_choose(fl_tx *tx, fl_choice choice, const char *reason);
