/* Protobuf messages as bytes. Messages packed end to end unpack as one, with their repeated
 * fields joined, so a batch grows a record at a time without anyone naming the record's fields. */
#pragma once

#include <protobuf-c/protobuf-c.h>

/* All zeros is an empty one; setting size to 0 empties it again. */
typedef struct {
    uint8_t *bytes;
    size_t size, capacity;
} fl_packed;

void fl_packed_add(fl_packed *packed, const ProtobufCMessage *message);

/* Grows by size bytes, which the caller fills. */
uint8_t *fl_packed_extend(fl_packed *packed, size_t size);

void fl_packed_free(fl_packed *packed);

/* NULL if the bytes are not such a message. No value in it has been checked. */
void *fl_unpack(const ProtobufCMessageDescriptor *type, const void *bytes, size_t size);

/* Takes NULL too. */
void fl_unpacked_free(void *message);
