/* events.csv and constellations.csv, as bounded lists. If there are too many rows, the commonest
 * kinds are thinned evenly, so the one lost lock among a million power steps stays.
 *
 * Each gives {kinds: [name], totals: [rows of that kind], rows: [[kind, frame, time_s, text...]]}
 * for the frames shown, or NULL. */
#pragma once

#include <jansson.h>

#include "tools/report/rows.h"

/* The texts are the source, the detail and the reason. Phase jumps are a kind of their own. */
json_t *fl_event_list_read(const fl_stored_run *run, fl_error *error);

/* The kind is the mode, and the texts are whether the frame was delivered, and its symbols. */
json_t *fl_constellation_list_read(const fl_stored_run *run, fl_error *error);
