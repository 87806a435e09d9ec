/* The launcher's side of its conversation with the nodes: it seats them, welcomes them, carries
 * commands to them, feeds their telemetry to the scorer and dismisses them. It owns no process and
 * never waits. */
#pragma once

#include "nodes/wire/protocol.h"
#include "nodes/wire/transport/socket.h"
#include "tools/run/live/steering.h"

typedef struct fl_hub fl_hub;

enum {
    FL_HUB_TICKS_PER_SECOND = 10
};

/* The steering may be NULL. */
fl_hub *fl_hub_create(fl_loop *loop, const fl_scenario *scenario, const fl_run_options *options,
                      fl_results *results, fl_steering *steering, fl_error *error);
void fl_hub_destroy(fl_hub *hub);

const fl_endpoint *fl_hub_endpoint(const fl_hub *hub);

/* Sends the commands that the steering has ready. */
void fl_hub_carry_commands(fl_hub *hub);

/* Handles a few of the messages that have arrived. Busy says that there may be more. */
bool fl_hub_serve(fl_hub *hub, bool *busy, fl_error *error);

/* Fails if a node has gone or has been silent for too long. Silence is counted in these calls, not
 * by the clock, so time that the launcher itself spends stopped is held against nobody. */
bool fl_hub_tick(fl_hub *hub, fl_error *error);

/* Whether all three have been welcomed, and whether all three have sent their last record. */
bool fl_hub_started(const fl_hub *hub);
bool fl_hub_ended(const fl_hub *hub);

/* Tells the nodes to exit with this outcome, and discards what they send. Call it until it returns
 * true, when all those that were seated have gone. */
bool fl_hub_dismiss(fl_hub *hub, const fl_error *outcome);
