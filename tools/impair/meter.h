/* What viewers see of the channel alone. There are no frames, so it measures each period of
 * frame_symbols samples: the input's power, the channel's SNR and a few of the output's samples. */
#pragma once

#include "channel/channel.h"
#include "control/board.h"

typedef struct fl_meter fl_meter;

fl_meter *fl_meter_create(const fl_scenario *scenario, fl_channel *channel, fl_board *board);
void fl_meter_destroy(fl_meter *meter);

/* fl_channel_impair, with the board kept up. */
void fl_meter_impair(fl_meter *meter, fl_cf32 *samples, size_t count);

/* How many samples have passed. */
uint64_t fl_meter_position(const fl_meter *meter);

/* Starts an event at the next sample. It must outlive the meter and the channel. */
void fl_meter_start_event(fl_meter *meter, fl_event *event);

/* For an fl_host. */
void fl_meter_refresh(void *meter);
