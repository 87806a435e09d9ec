/* Datagrams that wait their turn. One that does not fit is dropped and counted. */
#pragma once

#include <stdint.h>

#include "nodes/base/queue.h"

enum {
    FL_MAX_DATAGRAM_BYTES = 65535,

    /* What each costs beside its bytes, so that empty ones are bounded too. */
    FL_DATAGRAM_CHARGE_BYTES = 16,
};

typedef struct {
    uint8_t *bytes;
    size_t size;
    uint64_t stamp; /* the caller's own, such as when it is due */
} fl_datagram;

typedef struct {
    fl_queue waiting;
    size_t free_bytes;
    uint64_t dropped;
} fl_datagram_queue;

fl_datagram_queue fl_datagram_queue_create(size_t capacity_bytes);
void fl_datagram_queue_destroy(fl_datagram_queue *queue);

/* Copies the bytes. */
void fl_datagram_queue_push(fl_datagram_queue *queue, const uint8_t *bytes, size_t size,
                            uint64_t stamp);

/* The oldest, or NULL. It lasts until the queue changes. */
const fl_datagram *fl_datagram_queue_peek(const fl_datagram_queue *queue);
void fl_datagram_queue_pop(fl_datagram_queue *queue);
