/* The Viterbi decoder's input: for one trellis step, what each branch label would cost. A cost is a
 * squared distance beyond the least that any label has, in a unit that the demapper chooses. */
#pragma once

#include <stdint.h>

enum {
    FL_BRANCH_LABELS = 8,
    FL_MAX_COST = UINT8_MAX,
};

typedef struct {
    uint8_t of[FL_BRANCH_LABELS];
} fl_costs;
