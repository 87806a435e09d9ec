/* The Viterbi decoder's input: for one trellis step, what each branch label would cost. A cost is a
 * squared distance beyond the least that any label has, in a unit that the demapper chooses. */
#pragma once

#include <stdint.h>
#include <string.h>

enum {
    FL_BRANCH_LABELS = 8,
    FL_MAX_COST = UINT8_MAX,
};

typedef struct {
    uint8_t of[FL_BRANCH_LABELS];
} fl_costs;

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the lowest byte of a word comes first");

/* Four costs to a word, the first lowest. A loop vectorises far better on words than on bytes. */
static inline void fl_costs_set(fl_costs *costs, uint32_t first_four, uint32_t last_four)
{
    memcpy(costs->of, &first_four, sizeof first_four);
    memcpy(costs->of + 4, &last_four, sizeof last_four);
}
