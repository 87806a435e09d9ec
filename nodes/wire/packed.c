#include "nodes/wire/packed.h"

#include "nodes/base/memory.h"

uint8_t *fl_packed_extend(fl_packed *packed, size_t size)
{
    if (!packed->bytes || packed->size + size > packed->capacity) {
        packed->capacity = packed->size + packed->size / 2 + size;
        packed->bytes = fl_resize(packed->bytes, packed->capacity, 1);
    }
    packed->size += size;
    return packed->bytes + packed->size - size;
}

void fl_packed_add(fl_packed *packed, const ProtobufCMessage *message)
{
    const size_t size = protobuf_c_message_get_packed_size(message);
    protobuf_c_message_pack(message, fl_packed_extend(packed, size));
}

void fl_packed_free(fl_packed *packed)
{
    free(packed->bytes);
    *packed = (fl_packed){0};
}

void *fl_unpack(const ProtobufCMessageDescriptor *type, const void *bytes, size_t size)
{
    return protobuf_c_message_unpack(type, NULL, size, bytes);
}

void fl_unpacked_free(void *message)
{
    protobuf_c_message_free_unpacked(message, NULL);
}
