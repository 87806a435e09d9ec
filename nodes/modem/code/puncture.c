#include "nodes/modem/code/puncture.h"

#include <assert.h>
#include <string.h>

static unsigned bits_in(const fl_puncture *puncture, size_t step)
{
    return puncture->sent[step] == 3 ? 2 : 1;
}

static unsigned after(const fl_puncture *puncture, unsigned phase)
{
    return phase + 1 == puncture->steps ? 0 : phase + 1;
}

fl_puncture fl_puncture_of(const char *const sent[2])
{
    fl_puncture puncture = {.steps = (unsigned)strlen(sent[0])};
    assert(puncture.steps <= FL_MAX_PUNCTURE_STEPS);
    for (unsigned step = 0; step < puncture.steps; step++) {
        puncture.sent[step] = (uint8_t)((sent[0][step] == '1') << 1 | (sent[1][step] == '1'));
        assert(puncture.sent[step]);
        puncture.bits += bits_in(&puncture, step);
    }
    return puncture;
}

size_t fl_puncture_steps(const fl_puncture *puncture, size_t bits)
{
    size_t step = 0;
    for (size_t left = bits % puncture->bits; left >= bits_in(puncture, step); step++)
        left -= bits_in(puncture, step);
    return bits / puncture->bits * puncture->steps + step;
}

size_t fl_puncture_bits(const fl_puncture *puncture, size_t steps)
{
    size_t bits = steps / puncture->steps * puncture->bits;
    for (size_t step = 0; step < steps % puncture->steps; step++)
        bits += bits_in(puncture, step);
    return bits;
}

void fl_puncture_labels(const fl_puncture *restrict puncture, const uint8_t *restrict labels,
                        size_t steps, uint8_t *restrict bits)
{
    unsigned phase = 0;
    for (size_t step = 0; step < steps; step++, phase = after(puncture, phase)) {
        if (puncture->sent[phase] & 2)
            *bits++ = labels[step] >> 1;
        if (puncture->sent[phase] & 1)
            *bits++ = labels[step] & 1;
    }
}

void fl_puncture_costs(const fl_puncture *restrict puncture, const int8_t *restrict soft,
                       size_t steps, fl_costs *restrict costs)
{
    unsigned phase = 0;
    for (size_t step = 0; step < steps; step++, phase = after(puncture, phase)) {
        const int high = puncture->sent[phase] & 2 ? *soft++ : 0;
        const int low = puncture->sent[phase] & 1 ? *soft++ : 0;
        const int both_zero = (high > 0 ? high : 0) + (low > 0 ? low : 0);
        costs[step] = (fl_costs){{(uint8_t)both_zero, (uint8_t)(both_zero - low),
                                  (uint8_t)(both_zero - high), (uint8_t)(both_zero - high - low)}};
    }
}
