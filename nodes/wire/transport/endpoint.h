/* ZeroMQ endpoints, and the rule for those that nothing guards, which stay on one host:
 * ipc://PATH, or tcp://127.x.x.x:PORT. access.h has the rule for going further. */
#pragma once

#include "nodes/base/error.h"

typedef enum {
    FL_TRANSPORT_IPC,
    FL_TRANSPORT_TCP,
} fl_transport;

typedef struct {
    fl_transport transport;
    char text[128];
} fl_endpoint;

typedef enum {
    FL_TO_CONNECT,
    FL_TO_LISTEN, /* the port may be "*", for any free one */
} fl_endpoint_use;

bool fl_endpoint_parse(fl_endpoint *endpoint, const char *text, fl_endpoint_use use,
                       fl_error *error);

/* The same without the rule, for a caller that has one of its own: the host may be any. */
bool fl_endpoint_parse_anywhere(fl_endpoint *endpoint, const char *text, fl_endpoint_use use,
                                fl_error *error);

/* Whether only this host can reach it. */
bool fl_endpoint_is_local(const fl_endpoint *endpoint);

/* The socket file of an ipc endpoint; NULL for tcp. */
const char *fl_endpoint_path(const fl_endpoint *endpoint);

/* ZeroMQ binds an ipc endpoint by deleting whatever is at its path. This fails unless that is
 * nothing, or a socket on which nobody listens. */
bool fl_endpoint_check_vacant(const fl_endpoint *endpoint, fl_error *error);
