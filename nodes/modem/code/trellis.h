/* A trellis code as tables: forward for the encoder, backward for the Viterbi decoder. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "nodes/base/error.h"

enum {
    FL_MAX_STATES = 64,
    FL_MAX_BRANCHES = 4,
    FL_LEAP_STEPS = 8,
};

/* By some index, what comes of FL_LEAP_STEPS steps: their labels, a byte each, and a state. */
typedef struct {
    uint64_t labels[UINT8_MAX + 1];
    uint8_t state[UINT8_MAX + 1];
} fl_leaps;

typedef struct {
    unsigned states;
    unsigned input_bits; /* 1 or 2: each state has 2 or 4 branches out, and as many in */

    /* By state and input. */
    uint8_t next[FL_MAX_STATES][FL_MAX_BRANCHES];
    uint8_t label[FL_MAX_STATES][FL_MAX_BRANCHES];

    /* The branches into each state, by branch and state. */
    uint8_t from_state[FL_MAX_BRANCHES][FL_MAX_STATES];
    uint8_t from_input[FL_MAX_BRANCHES][FL_MAX_STATES];
    uint8_t from_label[FL_MAX_BRANCHES][FL_MAX_STATES];

    /* The codes are linear, so a leap is the exclusive or of what the state does with no input and
     * what each half of the inputs adds, indexed by two bits a step, the first lowest. */
    fl_leaps coasting, driven[2];

    unsigned tail_steps;               /* enough to reach state 0 from any other */
    uint8_t tail_input[FL_MAX_STATES]; /* the input that leads there soonest */
} fl_trellis;

/* Polynomials as users write them: octal, with a minus sign to invert that output. */
typedef struct {
    unsigned count;
    unsigned taps[3];
    bool inverted[3];
} fl_polys;

/* Reads two or three, such as "171,-133". */
bool fl_polys_parse(const char *text, fl_polys *polys, fl_error *error);

/* A feed-forward code of rate 1/2, as long as its longer polynomial. The newest bit meets a
 * polynomial's top bit, and the first polynomial gives a label's high bit. */
void fl_trellis_convolutional(fl_trellis *trellis, const fl_polys *polys);

/* Whether parity checks h0, h1, h2 make an encoder: h0 has its lowest bit set and is the longest,
 * the others have theirs clear, and the inputs can reach every state. */
bool fl_parity_checks_valid(const fl_polys *checks);

/* Ungerboeck's systematic encoder with feedback. A label is the two inputs above the parity bit. */
void fl_trellis_ungerboeck(fl_trellis *trellis, const fl_polys *checks);

/* Replaces every branch's label by new_label[label]. The code must stay linear, as it does under
 * any exchange of a rate-1/2 code's four labels. */
void fl_trellis_relabel(fl_trellis *trellis, const uint8_t *new_label);

/* Encodes the low input_bits of each input, and returns the state after the last. */
unsigned fl_trellis_encode(const fl_trellis *trellis, unsigned state, const uint8_t *inputs,
                           size_t steps, uint8_t *labels);

/* The tail_steps labels that lead from a state to state 0. */
void fl_trellis_terminate(const fl_trellis *trellis, unsigned state, uint8_t *labels);
