#include "channel/delay_line.h"

#include "nodes/base/memory.h"

fl_delay_line fl_delay_line_of(size_t delay_samples)
{
    return (fl_delay_line){.ring = fl_alloc(delay_samples, sizeof(fl_cf32)),
                           .length = delay_samples};
}

void fl_delay_line_release(fl_delay_line *line)
{
    free(line->ring);
}

static void exchange(fl_cf32 *restrict a, fl_cf32 *restrict b, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const fl_cf32 held = a[i];
        a[i] = b[i];
        b[i] = held;
    }
}

void fl_delay_line_pass(fl_delay_line *line, fl_cf32 *samples, size_t count)
{
    while (count && line->length) {
        const size_t before_wrap = line->length - line->oldest;
        const size_t run = count < before_wrap ? count : before_wrap;
        exchange(line->ring + line->oldest, samples, run);
        line->oldest = run == before_wrap ? 0 : line->oldest + run;
        samples += run;
        count -= run;
    }
}
