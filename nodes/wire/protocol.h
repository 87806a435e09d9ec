/* What every process of a run agrees on: the roles, the protocol's version and its limits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/hub.pb-c.h"
#include "proto/messages.h"

enum {
    /* Raise it when a change to proto/ would make an older process misread a message. */
    FL_PROTOCOL_VERSION = 1,

    FL_ROLES = 3,

    /* A message on the ring covers at most this many samples, or one frame if that is longer. */
    FL_BATCH_SAMPLES = 1 << 15,

    /* The largest part that each kind of socket takes. ZeroMQ hangs up on a larger one. */
    FL_MAX_SAMPLE_BYTES = 1 << 19,
    FL_MAX_REPORT_BYTES = 1 << 18,
    FL_MAX_FROM_NODE_BYTES = 1 << 20,
    FL_MAX_FROM_LAUNCHER_BYTES = 1 << 27,
};

typedef Fadelink__Role fl_role;
typedef Fadelink__FromNode fl_from_node;
typedef Fadelink__FromLauncher fl_from_launcher;
typedef Fadelink__Command fl_node_command;
typedef Fadelink__Acknowledgement fl_acknowledgement;

#define FL_ROLE(name) FADELINK__ROLE__ROLE_##name
#define FL_FROM_NODE(name) FADELINK__FROM_NODE__KIND_##name
#define FL_FROM_LAUNCHER(name) FADELINK__FROM_LAUNCHER__KIND_##name
#define FL_NODE_COMMAND(name) FADELINK__COMMAND__ACTION_##name

/* The command that starts the node, such as "tx". */
const char *fl_role_command(fl_role role);

/* For messages, such as "the transmitter (tx)". */
const char *fl_role_title(fl_role role);

/* The node that takes this one's output. */
fl_role fl_role_next(fl_role role);

/* The node that carries out a command. */
fl_role fl_role_obeying(const fl_node_command *command);

/* Equal for equal compiled scenarios, and never 0. */
uint64_t fl_scenario_hash(const fl_scenario *scenario);

/* Replaces control characters, so that a peer's text is safe to print. */
void fl_make_printable(char *text);
