/* A whole run in one loop, with no socket, clock or signal but an external controller's: the three
 * cores take turns. Runs share nothing, so several may go on at once in different threads. */
#pragma once

#include "channel/channel.h"
#include "nodes/tx/tx.h"
#include "tools/score/results.h"

/* The link between two periods, for a hook that steers it. */
typedef struct {
    uint64_t period; /* the next */
    fl_tx *tx;
    fl_channel *channel;
} fl_cores;

/* Called before each period. It may sleep, or fail to end the run. */
typedef bool fl_period_hook(void *context, const fl_cores *cores, fl_error *error);
typedef bool fl_waiting_hook(void *context, fl_error *error);

/* Runs the scenario into the results, which the caller then finishes. While an external
 * controller is being asked, `waiting` is called now and then, and must not sleep. Either hook may
 * be NULL. */
bool fl_run_in_process(const fl_scenario *scenario, fl_results *results, fl_period_hook *hook,
                       fl_waiting_hook *waiting, void *context, fl_error *error);
