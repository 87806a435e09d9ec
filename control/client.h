/* A viewer's end of the control protocol. It holds the latest reply, and so the link's state. */
#pragma once

#include "control/directory.h"
#include "control/messages.h"
#include "nodes/wire/transport/socket.h"

typedef struct {
    fl_address address;
    fl_loop *loop;
    fl_socket *socket;
    uint64_t asked; /* the id of the last request */
    uint64_t asked_ns;
    bool waiting;    /* for its reply */
    fl_reply *reply; /* NULL until the first; checked, and with text that is safe to print */
} fl_client;

/* Close it even on failure. */
bool fl_client_open(fl_client *client, const fl_address *address, const fl_access *access,
                    fl_error *error);
void fl_client_close(fl_client *client);

/* Sends a request, which gets the next id. */
void fl_client_send(fl_client *client, fl_request request, fl_query query);

/* Takes the next reply, if one has arrived. Fails on a signal, or if the link has gone. */
bool fl_client_receive(fl_client *client, bool *arrived, fl_error *error);

/* Sends a request and waits for its reply, or for the link's last. Fails also after ten seconds. */
bool fl_client_ask(fl_client *client, fl_request request, fl_query query, fl_error *error);

/* A request for an action that takes no value, or takes the text. */
fl_request fl_request_for(Fadelink__ControlRequest__ActionCase action, const char *text);
