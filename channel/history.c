#include "channel/history.h"

#include <string.h>

#include "channel/kernels.h"
#include "nodes/base/memory.h"

/* With room for twice the depth, moving the old samples back costs at most one copy for each. */
fl_history fl_history_of(size_t depth)
{
    const size_t capacity = 2 * depth + FL_CHANNEL_BLOCK;
    return (fl_history){.samples = fl_alloc(capacity, sizeof(fl_cf32)),
                        .depth = depth,
                        .end = depth,
                        .capacity = capacity};
}

void fl_history_release(fl_history *history)
{
    free(history->samples);
}

const fl_cf32 *fl_history_add(fl_history *history, const fl_cf32 *samples, size_t count)
{
    if (history->end + count > history->capacity) {
        memmove(history->samples, history->samples + history->end - history->depth,
                history->depth * sizeof *samples);
        history->end = history->depth;
    }
    fl_cf32 *first = history->samples + history->end;
    history->end += count;
    return memcpy(first, samples, count * sizeof *samples);
}
