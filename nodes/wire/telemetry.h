/* Adds one record to a packed Telemetry message. */
#pragma once

#include "nodes/wire/packed.h"
#include "proto/messages.h"

void fl_telemetry_add_tx(fl_packed *telemetry, const fl_tx_record *record);
void fl_telemetry_add_rx(fl_packed *telemetry, const fl_rx_record *record);

/* Adds nothing for NULL, which the channel gives while its delay line fills. */
void fl_telemetry_add_channel(fl_packed *telemetry, const fl_channel_record *record);
