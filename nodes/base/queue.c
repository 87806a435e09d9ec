#include "nodes/base/queue.h"

#include <string.h>

#include "nodes/base/memory.h"

/* The capacity is a power of two, so a mask wraps a position. */
static unsigned char *item_at(const fl_queue *queue, size_t position)
{
    return queue->items + ((queue->first + position) & (queue->capacity - 1)) * queue->item_size;
}

static void grow(fl_queue *queue)
{
    const size_t old = queue->capacity;
    queue->capacity = old ? 2 * old : 16;
    queue->items = fl_resize(queue->items, queue->capacity, queue->item_size);
    /* The items that had wrapped round now follow the others. */
    memcpy(queue->items + old * queue->item_size, queue->items, queue->first * queue->item_size);
}

void fl_queue_push(fl_queue *queue, const void *item)
{
    if (queue->count == queue->capacity)
        grow(queue);
    memcpy(item_at(queue, queue->count++), item, queue->item_size);
}

void *fl_queue_peek(const fl_queue *queue)
{
    return queue->count ? item_at(queue, 0) : NULL;
}

void *fl_queue_pop(fl_queue *queue)
{
    void *item = fl_queue_peek(queue);
    if (item) {
        queue->first = (queue->first + 1) & (queue->capacity - 1);
        queue->count--;
    }
    return item;
}

void fl_queue_release(fl_queue *queue)
{
    free(queue->items);
}
