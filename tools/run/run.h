/* A run as the `run` command does it: in three processes or one, at a pace, with a progress line,
 * open to viewers, and stopped cleanly by a signal. */
#pragma once

#include "nodes/wire/transport/access.h"
#include "tools/payload/payload.h"
#include "tools/score/results.h"

/* Is called once the run has its name, its endpoints and any nodes that are started by hand, before
 * its first sample. What cannot be undone belongs here, so that a refused run has changed nothing.
 */
typedef struct {
    bool (*call)(void *context, fl_error *error);
    void *context;
} fl_start_hook;

static inline bool fl_start_hook_call(fl_start_hook hook, fl_error *error)
{
    return !hook.call || hook.call(hook.context, error);
}

typedef struct {
    bool in_process;
    double speed; /* 1 is real time; 0 is unpaced */

    fl_payload *payload;    /* NULL for random bytes */
    fl_start_hook on_start; /* its call may be NULL */

    const char *name; /* by which `watch` and `ctl` find it; NULL if they may not */
    bool named;       /* by the user, so that no other name will do */
    int watch_output; /* the descriptor on which to show the live view; 0 for none */

    const fl_endpoint *control;     /* a further endpoint for viewers, or NULL */
    fl_access access;               /* to that, and to the hub of nodes that are started by hand */
    const fl_allowed_keys *allowed; /* if the access is keyed */

    /* The rest is for three processes. */
    bool spawn;                /* else the nodes are started by hand */
    const fl_endpoint *listen; /* NULL for a private endpoint on the transport */
    fl_transport transport;
    double stall_timeout_s; /* how long a node may be silent */
} fl_run_options;

/* Runs the scenario into the results, which the caller then finishes: after a failure they hold
 * the frames scored so far. The wall time leaves out any wait for nodes started by hand. The
 * scenario gains the events that are given by hand and, after a stop, the duration that was run. */
bool fl_run(fl_scenario *scenario, const fl_run_options *options, fl_results *results,
            double *wall_seconds, fl_error *error);
