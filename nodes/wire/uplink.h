/* A node's connection to the launcher: numbered messages each way, and every reason to stop that
 * comes from outside, which are a dismissal, a signal and the launcher's death. */
#pragma once

#include <sys/types.h>

#include "nodes/wire/protocol.h"
#include "nodes/wire/transport/socket.h"

typedef struct {
    fl_loop *loop;
    fl_socket *socket;
    pid_t parent; /* the launcher, if it started this node; else 0 */
    uint64_t sent, received;
    bool dismissed, launcher_gone;
} fl_uplink;

/* Close it even on failure. */
bool fl_uplink_open(fl_uplink *uplink, fl_loop *loop, const fl_endpoint *hub,
                    const fl_access *access, pid_t parent, fl_error *error);
void fl_uplink_close(fl_uplink *uplink);

/* Numbers and sends the message, with the body unless that is NULL, which it empties. It waits
 * while the launcher is behind: that is what keeps the scorer's feed lossless and memory flat. */
bool fl_uplink_send(fl_uplink *uplink, fl_from_node *message, fl_packed *body, fl_error *error);

/* Gives the next message, for fl_unpacked_free, or NULL if none has come. A dismissal is a failure
 * with the launcher's status and reason, and so may be FL_DONE. */
bool fl_uplink_receive(fl_uplink *uplink, fl_from_launcher **message, fl_error *error);

/* Tells the launcher why this node is stopping, and gives it a moment to hear. */
void fl_uplink_report_failure(fl_uplink *uplink, const fl_error *failure);
