/* The keys that `ctl set` can change, with their values as they stand, for viewers to see. */
#pragma once

#include "control/messages.h"
#include "nodes/base/time/timeline.h"

typedef struct fl_live_keys fl_live_keys;

/* Whether the setting matters to a channel that is on its own. */
bool fl_impairs_samples(fl_setting setting);

/* Lists the keys in the state: for a channel alone, only those that matter to it. */
fl_live_keys *fl_live_keys_create(const fl_scenario *scenario, fl_state *state);
void fl_live_keys_destroy(fl_live_keys *live);

/* Notes an event given by hand, which must outlive the keys. */
void fl_live_keys_add_event(fl_live_keys *live, const fl_event *event);

/* The samples asked about must not go backward. */
void fl_live_keys_refresh(fl_live_keys *live, uint64_t reached);

/* Their timeline, whose occurrences are the caller's to take. */
fl_timeline *fl_live_keys_timeline(fl_live_keys *live);
