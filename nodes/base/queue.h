/* A first-in, first-out queue of equal-sized items, which grows to the most that it has held. */
#pragma once

#include <stddef.h>

/* Starts as {.item_size = sizeof(item)}. */
typedef struct {
    size_t item_size, count, first, capacity;
    unsigned char *items;
} fl_queue;

void fl_queue_push(fl_queue *queue, const void *item);

/* The oldest item, which lasts until the next push; NULL if there is none. */
void *fl_queue_peek(const fl_queue *queue);
void *fl_queue_pop(fl_queue *queue);

void fl_queue_release(fl_queue *queue);
