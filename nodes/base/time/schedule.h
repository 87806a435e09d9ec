/* Events' occurrences in time order. Only the next start and the next end of each event are held,
 * so an endless repeat takes no more memory than a single step. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "nodes/base/time/timeline.h"

/* A zeroed schedule is empty. */
typedef struct {
    struct fl_pending *heap;
    size_t count, capacity;
    uint64_t added;
} fl_schedule;

void fl_schedule_add(fl_schedule *schedule, const fl_event *event);
void fl_schedule_release(fl_schedule *schedule);

/* When the next occurrence is due, or UINT64_MAX if there is none. */
uint64_t fl_schedule_due(const fl_schedule *schedule);

/* Takes that occurrence. On one sample, bursts end first; then events go by their first start, and
 * then in the order in which they were added. */
fl_occurrence fl_schedule_take(fl_schedule *schedule);

/* A sample plus a duration, stopping at UINT64_MAX, which stands for never. */
static inline uint64_t fl_sample_after(uint64_t sample, uint64_t samples)
{
    return samples < UINT64_MAX - sample ? sample + samples : UINT64_MAX;
}

static inline uint64_t fl_earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}
