/* A run as those who watch and steer it see it. Their actions become commands for the nodes, and
 * what the nodes acknowledge goes into the scenario, which therefore replays the run. The caller
 * carries the commands, so this is the same in one process as in three. */
#pragma once

#include "control/directory.h"
#include "nodes/wire/protocol.h"
#include "nodes/wire/transport/loop.h"
#include "tools/run/run.h"

typedef struct fl_steering fl_steering;

/* Takes the run's name, and listens. */
fl_steering *fl_steering_open(fl_loop *loop, fl_scenario *scenario, const fl_run_options *options,
                              fl_results *results, fl_error *error);

/* Tells the viewers how the run ended: the failure is NULL if it did not fail. Close it after the
 * cores of a run in one process are gone. Takes NULL too. */
void fl_steering_close(fl_steering *steering, const fl_error *failure);

const fl_address *fl_steering_address(const fl_steering *steering);

/* Until this call, actions are refused. */
void fl_steering_start(fl_steering *steering);

/* Answers a few of the requests that have arrived. Returns whether there may be more. */
bool fl_steering_serve(fl_steering *steering);

/* Stops the run as `ctl stop` would. */
void fl_steering_stop(fl_steering *steering);

/* The next command to carry to its node, or NULL. It lasts until it is acknowledged. */
fl_node_command *fl_steering_next(fl_steering *steering);

/* Call it before scoring any later records from that node. False if nothing awaited it. */
bool fl_steering_acknowledge(fl_steering *steering, const fl_acknowledgement *acknowledgement);
