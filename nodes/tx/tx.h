/* The transmitter's core: a report in, a frame out. It does no I/O and knows only the reports. */
#pragma once

#include "nodes/base/cf32.h"
#include "nodes/base/error.h"
#include "proto/messages.h"

typedef struct fl_tx fl_tx;

/* The scenario must outlive the core. */
fl_tx *fl_tx_create(const fl_scenario *scenario, fl_error *error);
void fl_tx_destroy(fl_tx *tx);

/* Builds the next frame, n, into frame_symbols samples. It takes the report of period n - D, or
 * NULL for the first D frames. The record lasts until the next call. */
const fl_tx_record *fl_tx_step(fl_tx *tx, const fl_report *report, fl_cf32 *samples);
