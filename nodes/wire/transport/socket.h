/* A ZeroMQ socket on the event loop. No call blocks: after one that could not go ahead,
 * fl_loop_wait returns as soon as it is worth trying again. */
#pragma once

#include "nodes/wire/transport/access.h"
#include "nodes/wire/transport/loop.h"
#include "nodes/wire/transport/packet.h"

typedef struct fl_socket fl_socket;

typedef struct {
    int type;           /* ZMQ_PUSH and so on */
    int max_part_bytes; /* of what it receives */
    int receive_queue;  /* packets that may wait, for each peer; 0 for no limit */
    int send_queue;     /* the same */
    int linger_ms;      /* how long the loop's end may wait for what is unsent */

    /* If this is keyed, the socket speaks only CURVE. One that listens then needs a gate.h. */
    const fl_access *access;
} fl_socket_kind;

/* The same kind, with that access. */
fl_socket_kind fl_socket_kind_with(const fl_socket_kind *kind, const fl_access *access);

fl_socket *fl_socket_listen(fl_loop *loop, const fl_socket_kind *kind, const fl_endpoint *endpoint,
                            fl_error *error);

/* Listens on a free loopback port, or in a private folder of its own. */
fl_socket *fl_socket_listen_anywhere(fl_loop *loop, const fl_socket_kind *kind,
                                     fl_transport transport, fl_error *error);

/* Keeps trying until somebody listens there. Packets sent meanwhile wait. */
fl_socket *fl_socket_connect(fl_loop *loop, const fl_socket_kind *kind, const fl_endpoint *endpoint,
                             fl_error *error);

/* Discards what is unsent, unless it lingers, and removes the socket's file and folder. Takes NULL
 * too. */
void fl_socket_close(fl_socket *socket);

/* With the actual port in place of "*". */
const fl_endpoint *fl_socket_endpoint(const fl_socket *socket);

typedef enum {
    FL_CONNECTING,
    FL_CONNECTED,
    FL_DROPPED, /* for good, since packets may have gone with the connection */
} fl_connection;

/* For a socket made by fl_socket_connect. */
fl_connection fl_socket_connection(fl_socket *socket);

/* Fails, with the likely cause, if the other end hung up before it had admitted this one. */
bool fl_socket_check_admitted(fl_socket *socket, fl_error *error);

/* How often its connection has dropped. ZeroMQ connects again each time. */
uint64_t fl_socket_drops(fl_socket *socket);

/* Has a SUB socket take the messages that begin with the key. */
void fl_socket_subscribe(fl_socket *socket, const char *key);

typedef enum {
    FL_SENT, /* which empties the packet */
    FL_QUEUE_FULL,
    FL_PEER_GONE, /* from a ROUTER socket only */
} fl_send_result;

fl_send_result fl_socket_send(fl_socket *socket, fl_packet *packet);

/* Replaces an initialised packet by the next one, if one has arrived. */
bool fl_socket_receive(fl_socket *socket, fl_packet *packet);
