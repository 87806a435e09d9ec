/* Changes to a scenario that is running. They are checked as the loader would check them, and leave
 * a scenario that, saved and run again, does the same. */
#pragma once

#include "tools/scenario/keys/key.h"

/* These two make an event that is not yet in the scenario, for fl_event_free or fl_scenario_insert.
 * The link has reached the sample. An assignment is such as "channel.loss=3dB" or "loss=3dB". */
fl_event *fl_event_for(const fl_scenario *scenario, fl_setting setting, const char *text,
                       uint64_t sample, fl_error *error);
fl_event *fl_event_for_assignment(const fl_scenario *scenario, const char *assignment,
                                  uint64_t sample, fl_error *error);
void fl_event_free(fl_event *event);

/* Takes over the event, which goes after all that start no later. Its address stays valid. */
void fl_scenario_insert(fl_scenario *scenario, fl_event *event);

/* Sets the duration to exactly so many frames. */
void fl_scenario_cut(fl_scenario *scenario, uint64_t frames);
