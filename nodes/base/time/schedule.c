#include "nodes/base/time/schedule.h"

#include <assert.h>

#include "nodes/base/memory.h"

typedef struct fl_pending {
    fl_occurrence next;
    uint64_t rank;  /* the order of adding */
    uint64_t taken; /* occurrences so far */
} pending;

static bool precedes(const pending *a, const pending *b)
{
    if (a->next.sample != b->next.sample)
        return a->next.sample < b->next.sample;
    if (a->next.reverts != b->next.reverts)
        return a->next.reverts;
    if (a->next.event->at_sample != b->next.event->at_sample)
        return a->next.event->at_sample < b->next.event->at_sample;
    return a->rank < b->rank;
}

static void push(fl_schedule *schedule, fl_occurrence first)
{
    if (schedule->count == schedule->capacity) {
        schedule->capacity = 2 * schedule->capacity + 4;
        schedule->heap = fl_resize(schedule->heap, schedule->capacity, sizeof(pending));
    }
    const pending entry = {.next = first, .rank = schedule->added++};
    size_t hole = schedule->count++;
    for (; hole && precedes(&entry, &schedule->heap[(hole - 1) / 2]); hole = (hole - 1) / 2)
        schedule->heap[hole] = schedule->heap[(hole - 1) / 2];
    schedule->heap[hole] = entry;
}

static void replace_first(fl_schedule *schedule, pending entry)
{
    pending *heap = schedule->heap;
    size_t hole = 0;
    for (size_t child = 1; child < schedule->count; child = 2 * hole + 1) {
        if (child + 1 < schedule->count && precedes(&heap[child + 1], &heap[child]))
            child++;
        if (!precedes(&heap[child], &entry))
            break;
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = entry;
}

void fl_schedule_add(fl_schedule *schedule, const fl_event *event)
{
    push(schedule, (fl_occurrence){event, event->at_sample, false});
    if (event->for_samples)
        push(schedule,
             (fl_occurrence){event, fl_sample_after(event->at_sample, event->for_samples), true});
}

void fl_schedule_release(fl_schedule *schedule)
{
    free(schedule->heap);
    *schedule = (fl_schedule){0};
}

uint64_t fl_schedule_due(const fl_schedule *schedule)
{
    return schedule->count ? schedule->heap[0].next.sample : UINT64_MAX;
}

fl_occurrence fl_schedule_take(fl_schedule *schedule)
{
    assert(schedule->count);
    pending entry = schedule->heap[0];
    const fl_occurrence occurrence = entry.next;
    const fl_event *event = occurrence.event;
    entry.taken++;
    if (event->every_samples && entry.taken != event->count)
        entry.next.sample = fl_sample_after(occurrence.sample, event->every_samples);
    else
        entry = schedule->heap[--schedule->count];
    replace_first(schedule, entry);
    return occurrence;
}
