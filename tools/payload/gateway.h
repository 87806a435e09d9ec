/* Live datagrams at both ends of the link. Those that enter at the near port go to the transmitter,
 * and leave by the far port as the receiver's frames complete them. Those that enter at the far
 * port take the return path, which only delays them. */
#pragma once

#include "nodes/wire/transport/loop.h"
#include "proto/messages.h"
#include "tools/payload/port.h"
#include "tools/score/carried.h"

typedef struct fl_gateway fl_gateway;

/* The ports must outlive the gateway. */
fl_gateway *fl_gateway_create(fl_port *near, fl_port *far, double return_delay_s, fl_error *error);
void fl_gateway_destroy(fl_gateway *gateway);

/* The socket that the transmitter reads. */
int fl_gateway_source(const fl_gateway *gateway);

/* Between these two, the loop wakes whenever there is something to serve. */
void fl_gateway_attach(fl_gateway *gateway, fl_loop *loop, fl_carried *carried);
void fl_gateway_detach(fl_gateway *gateway, fl_loop *loop);

/* Fails if a device has gone. */
bool fl_gateway_serve(fl_gateway *gateway, fl_error *error);

void fl_gateway_take(fl_gateway *gateway, const fl_rx_record *record);
