#include "nodes/modem/payload/datagram_queue.h"

#include <string.h>

#include "nodes/base/memory.h"

fl_datagram_queue fl_datagram_queue_create(size_t capacity_bytes)
{
    return (fl_datagram_queue){{.item_size = sizeof(fl_datagram)}, .free_bytes = capacity_bytes};
}

void fl_datagram_queue_destroy(fl_datagram_queue *queue)
{
    while (queue->waiting.count)
        fl_datagram_queue_pop(queue);
    fl_queue_release(&queue->waiting);
}

void fl_datagram_queue_push(fl_datagram_queue *queue, const uint8_t *bytes, size_t size,
                            uint64_t stamp)
{
    if (size + FL_DATAGRAM_CHARGE_BYTES > queue->free_bytes) {
        queue->dropped++;
        return;
    }
    queue->free_bytes -= size + FL_DATAGRAM_CHARGE_BYTES;
    uint8_t *copy = memcpy(fl_alloc(size + 1, 1), bytes, size);
    fl_queue_push(&queue->waiting, &(fl_datagram){copy, size, stamp});
}

const fl_datagram *fl_datagram_queue_peek(const fl_datagram_queue *queue)
{
    return fl_queue_peek(&queue->waiting);
}

void fl_datagram_queue_pop(fl_datagram_queue *queue)
{
    const fl_datagram *oldest = fl_queue_pop(&queue->waiting);
    queue->free_bytes += oldest->size + FL_DATAGRAM_CHARGE_BYTES;
    free(oldest->bytes);
}
