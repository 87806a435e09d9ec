/* Adds one record to a packed Telemetry message. */
#pragma once

#include "nodes/base/maths/cf32.h"
#include "nodes/wire/packed.h"
#include "proto/messages.h"

void fl_telemetry_add_tx(fl_packed *telemetry, const fl_tx_record *record);

/* The period's samples go with the record, unless their count is 0. */
void fl_telemetry_add_rx(fl_packed *telemetry, const fl_rx_record *record, const fl_cf32 *samples,
                         size_t count);

/* Adds nothing for NULL, which the channel gives while its delay line fills. */
void fl_telemetry_add_channel(fl_packed *telemetry, const fl_channel_record *record);
