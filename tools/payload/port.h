/* Where live datagrams enter and leave: a UDP socket or a TUN device. Neither ever blocks. */
#pragma once

#include <sys/socket.h>

#include "nodes/base/error.h"

typedef struct {
    int descriptor; /* -1 until it is open */
    char name[80];  /* for messages */

    /* A socket that listens answers whoever spoke last. */
    bool listens;
    struct sockaddr_storage peer;
    socklen_t peer_size;
} fl_port;

/* Each address is PORT, which is on loopback, or ADDRESS:PORT. The near port listens on the first,
 * beyond loopback only if insecure, and the far port sends to the second. After a failure the
 * caller closes whichever is open. */
bool fl_udp_open(fl_port *near, fl_port *far, const char *listen, const char *to, bool insecure,
                 fl_error *error);

/* Takes "NEAR,FAR". A device that does not exist is made, and goes when its port is closed. */
bool fl_tun_open(fl_port *near, fl_port *far, const char *names, fl_error *error);
