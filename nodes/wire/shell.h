/* The shell that every node runs in. It joins the run, and then lets the node be a plain loop of
 * receive, step and send: while one of these calls waits, the shell delivers telemetry, obeys the
 * launcher and watches for a reason to stop. After any of them fails, the node should return. */
#pragma once

#include <sys/types.h>

#include "nodes/wire/protocol.h"
#include "nodes/wire/samples.h"
#include "nodes/wire/transport/socket.h"

typedef struct fl_shell fl_shell;

/* What a node is given once it has joined. */
typedef struct {
    fl_shell *shell;
    fl_loop *loop; /* for any further sockets */
    const fl_scenario *scenario;
    fl_timing timing;
    uint64_t run_id;
    bool recording;
    fl_packed *telemetry; /* records added here reach the scorer */
} fl_node;

/* Handles every period of the run. */
typedef bool fl_node_work(const fl_node *node, fl_error *error);

typedef struct {
    fl_role role;
    fl_endpoint hub;
    fl_access access;
    const fl_endpoint *listen;   /* for its input; NULL for a private one on the hub's transport */
    const fl_scenario *scenario; /* of a node started by hand; else NULL */
    pid_t parent;                /* the launcher, if it started the node; else 0 */
} fl_shell_options;

/* Runs a node until the launcher dismisses it. */
bool fl_shell_run(const fl_shell_options *options, fl_node_work *work, fl_error *error);

/* Starts an event at a core's next sample, which it writes into the event. */
typedef void fl_event_taker(void *core, fl_event *event);

/* Lets the launcher's events reach the core, from now until the work returns. */
void fl_shell_take_events(fl_shell *shell, fl_event_taker *take, void *core);

/* Takes a packet from the node before this one, if one has arrived. */
bool fl_shell_try_receive(fl_shell *shell, fl_packet *packet);

/* Waits for the stream's next batch, and checks it. */
bool fl_shell_receive_batch(fl_shell *shell, fl_batch *batch, fl_error *error);

/* Sends a packet that covers so many periods to the next node, once there is room. */
bool fl_shell_send(fl_shell *shell, fl_packet *packet, size_t periods, fl_error *error);

/* Waits until the pace lets some of the ready frames leave, and says how many. */
bool fl_shell_pace(fl_shell *shell, size_t ready, size_t *allowed, fl_error *error);

/* Waits until a socket may be ready or the deadline passes. It may return sooner. */
bool fl_shell_wait(fl_shell *shell, uint64_t deadline_ns, fl_error *error);
