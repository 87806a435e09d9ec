#include "nodes/modem/code/puncture.h"

#include <assert.h>
#include <string.h>

#include "nodes/modem/code/kernels.h"

enum {
    BATCH_PERIODS = 128,
};

static unsigned bits_in(const fl_puncture *puncture, size_t step)
{
    return puncture->sent[step] == 3 ? 2 : 1;
}

fl_puncture fl_puncture_of(const char *const sent[2])
{
    fl_puncture puncture = {.steps = (unsigned)strlen(sent[0]), .simd = fl_cpu_simd()};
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

static bool sends_all(const fl_puncture *puncture)
{
    return puncture->bits == 2 * puncture->steps;
}

/* A period has two slots for each step, the label's high bit first. */
static bool sends(const fl_puncture *puncture, size_t slot)
{
    return puncture->sent[slot / 2] >> (1 - slot % 2) & 1;
}

/* Here and below, one slot is done in all periods before the next, so the loops have no branches.
 */
void fl_puncture_labels(const fl_puncture *restrict puncture, const uint8_t *restrict labels,
                        size_t steps, uint8_t *restrict bits)
{
    if (sends_all(puncture)) {
        fl_code_kernels_for(puncture->simd)->split_labels(labels, steps, bits);
        return;
    }
    for (size_t slot = 0, first = 0; slot < 2UL * puncture->steps; slot++) {
        if (!sends(puncture, slot))
            continue;
        const unsigned mask = slot % 2 ? 1 : 2;
        for (size_t step = slot / 2, bit = first++; step < steps;
             step += puncture->steps, bit += puncture->bits)
            bits[bit] = (labels[step] & mask) != 0;
    }
}

/* Puts soft values in their slots, and leaves the others alone. */
static void depuncture(const fl_puncture *restrict puncture, const int8_t *restrict soft,
                       size_t steps, int8_t *restrict slots)
{
    const size_t period = 2UL * puncture->steps;
    for (size_t slot = 0, first = 0; slot < period; slot++)
        if (sends(puncture, slot))
            for (size_t at = slot, bit = first++; at < 2 * steps;
                 at += period, bit += puncture->bits)
                slots[at] = soft[bit];
}

void fl_puncture_costs(const fl_puncture *puncture, const int8_t *soft, size_t steps,
                       fl_costs *costs)
{
    const fl_code_kernels *kernels = fl_code_kernels_for(puncture->simd);
    if (sends_all(puncture)) {
        kernels->pair_costs(soft, steps, costs);
        return;
    }
    int8_t slots[2 * FL_MAX_PUNCTURE_STEPS * BATCH_PERIODS] = {0};
    const size_t batch = (size_t)puncture->steps * BATCH_PERIODS;
    for (size_t first = 0; first < steps; first += batch) {
        const size_t count = steps - first < batch ? steps - first : batch;
        depuncture(puncture, soft + fl_puncture_bits(puncture, first), count, slots);
        kernels->pair_costs(slots, count, costs + first);
    }
}
