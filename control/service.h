/* A link's end of the control protocol. It answers questions from the board, and hands actions to
 * its host. It speaks only when asked and never waits, so a slow or dead viewer costs nothing. */
#pragma once

#include "control/board.h"
#include "nodes/wire/transport/socket.h"

typedef struct fl_service fl_service;

/* Who is owed a reply. */
typedef struct {
    fl_peer peer;
    bool outside; /* it came by the second endpoint */
    uint64_t id;
    fl_query query;
} fl_asker;

typedef struct {
    fl_board *board;
    void (*refresh)(void *context); /* brings the board's state up to date, before each reply */
    void *context;
} fl_host;

fl_service *fl_service_open(fl_loop *loop, const fl_endpoint *endpoint, fl_host host,
                            fl_error *error);

/* Listens at a second endpoint too. Returns that, with its actual port, or NULL. */
const fl_endpoint *fl_service_listen_also(fl_service *service, fl_loop *loop,
                                          const fl_endpoint *endpoint, const fl_access *access,
                                          fl_error *error);

/* Sends the last state to those who asked lately. Takes NULL too. */
void fl_service_close(fl_service *service);

/* Takes one request, if one has arrived. If it has an action, that is the host's to answer with one
 * of the functions below, and lasts until the next call; else the action is NULL. */
bool fl_service_take(fl_service *service, const fl_request **action, fl_asker *asker);

void fl_service_acknowledge(fl_service *service, const fl_asker *asker, double time_s,
                            const char *what);
void fl_service_refuse(fl_service *service, const fl_asker *asker, const char *why);
