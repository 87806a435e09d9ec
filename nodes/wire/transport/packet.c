#include "nodes/wire/transport/packet.h"

#include <string.h>

#include "nodes/base/memory.h"

void fl_packet_init(fl_packet *packet)
{
    packet->peer.size = 0;
    packet->overlong = false;
    zmq_msg_init(&packet->head);
    zmq_msg_init(&packet->body);
}

void fl_packet_free(fl_packet *packet)
{
    zmq_msg_close(&packet->head);
    zmq_msg_close(&packet->body);
}

void *fl_part_allocate(zmq_msg_t *part, size_t size)
{
    zmq_msg_close(part);
    if (zmq_msg_init_size(part, size) != 0)
        fl_out_of_memory();
    return zmq_msg_data(part);
}

void fl_part_take(zmq_msg_t *part, fl_packed *packed)
{
    void *bytes = fl_part_allocate(part, packed->size);
    if (packed->size)
        memcpy(bytes, packed->bytes, packed->size);
    packed->size = 0;
}

void fl_packet_set_head(fl_packet *packet, const ProtobufCMessage *message)
{
    const size_t size = protobuf_c_message_get_packed_size(message);
    protobuf_c_message_pack(message, fl_part_allocate(&packet->head, size));
}

void *fl_packet_unpack_head(fl_packet *packet, const ProtobufCMessageDescriptor *type)
{
    if (packet->overlong)
        return NULL;
    return fl_unpack(type, zmq_msg_data(&packet->head), zmq_msg_size(&packet->head));
}

bool fl_peer_equal(const fl_peer *a, const fl_peer *b)
{
    return a->size == b->size && memcmp(a->id, b->id, a->size) == 0;
}
