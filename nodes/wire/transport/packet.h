/* One message on a socket: a protobuf head and, for bulk such as samples, a body. A packet owns
 * its parts, which ZeroMQ takes and gives without a copy. They may lie at any address. */
#pragma once

#include <stdbool.h>
#include <zmq.h>

#include "nodes/wire/packed.h"

/* Who is at the other end of one of a ROUTER socket's connections. */
typedef struct {
    uint8_t id[255];
    size_t size;
} fl_peer;

typedef struct {
    fl_peer peer; /* for a ROUTER socket only */
    zmq_msg_t head, body;
    bool overlong; /* it arrived with more parts than these */
} fl_packet;

void fl_packet_init(fl_packet *packet);
void fl_packet_free(fl_packet *packet);

/* Replaces a part by size bytes, aligned for samples, which the caller fills. */
void *fl_part_allocate(zmq_msg_t *part, size_t size);

/* Replaces a part by a copy of the packed bytes, and empties those. */
void fl_part_take(zmq_msg_t *part, fl_packed *packed);

void fl_packet_set_head(fl_packet *packet, const ProtobufCMessage *message);

/* NULL if the packet is overlong or its head is not such a message. */
void *fl_packet_unpack_head(fl_packet *packet, const ProtobufCMessageDescriptor *type);

bool fl_peer_equal(const fl_peer *a, const fl_peer *b);
