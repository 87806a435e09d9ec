/* The scorer joins what the three nodes say of each frame, and compares what arrived with what was
 * sent. It holds only the records of frames that some node has yet to speak of. */
#pragma once

#include "nodes/base/error.h"
#include "proto/messages.h"
#include "tools/score/frame.h"

typedef struct fl_scorer fl_scorer;

fl_scorer *fl_scorer_create(const fl_scenario *scenario);
void fl_scorer_destroy(fl_scorer *scorer);

/* These ignore filler, and fail on a record that is out of turn or malformed. */
bool fl_scorer_add_tx(fl_scorer *scorer, const fl_tx_record *record, fl_error *error);
bool fl_scorer_add_channel(fl_scorer *scorer, const fl_channel_record *record, fl_error *error);
bool fl_scorer_add_rx(fl_scorer *scorer, const fl_rx_record *record, fl_error *error);

/* The next frame, or NULL until all three of its records are in. It lasts until the next call. */
const fl_scored_frame *fl_scorer_next(fl_scorer *scorer);
