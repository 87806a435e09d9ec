/* From a viewer's action to the command that carries it out, and from that to words. */
#pragma once

#include "control/messages.h"
#include "nodes/wire/protocol.h"
#include "tools/score/value.h"

/* The link has reached the sample `now`. An event in the command is the caller's to keep or free.
 */
bool fl_action_translate(const fl_scenario *scenario, uint64_t now, const fl_request *request,
                         fl_node_command *command, fl_error *error);

/* Such as "paused". */
fl_phrase fl_action_phrase(const fl_node_command *command, double symbol_rate_bd);
