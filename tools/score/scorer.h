/* The scorer joins what the three nodes say of each frame, and compares what arrived with what was
 * sent. It holds only the records of frames that some node has yet to speak of. */
#pragma once

#include "nodes/base/error.h"
#include "nodes/base/time/timing.h"
#include "nodes/modem/ladder.h"
#include "tools/score/frame.h"

typedef struct fl_scorer fl_scorer;

/* The scenario must outlive the scorer. */
fl_scorer *fl_scorer_create(const fl_scenario *scenario, fl_error *error);
void fl_scorer_destroy(fl_scorer *scorer);

/* Moves the end of the run. */
void fl_scorer_retime(fl_scorer *scorer, const fl_timing *timing);

const fl_ladder *fl_scorer_ladder(const fl_scorer *scorer);

/* These ignore filler, and fail on a record that is out of turn or malformed. */
bool fl_scorer_add_tx(fl_scorer *scorer, const fl_tx_record *record, fl_error *error);
bool fl_scorer_add_channel(fl_scorer *scorer, const fl_channel_record *record, fl_error *error);
bool fl_scorer_add_rx(fl_scorer *scorer, const fl_rx_record *record, fl_error *error);

/* The next frame, or NULL until all three of its records are in. It lasts until the next call. */
const fl_scored_frame *fl_scorer_next(fl_scorer *scorer);
