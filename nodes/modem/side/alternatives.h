/* The encoders that code switching chooses among. The first is the mode's own; each other is named
 * by a word or two:
 *
 *   signal   mask            a pseudo-random mask on the coded bits (for TCM, on the parity bit)
 *            invert 10       these bits of every label inverted
 *   code     polys 171,133   other polynomials, or other parity checks
 *   time     shuffle         the block's steps in a pseudo-random order
 *            reverse         the block's steps backward
 *            swap            each step's two coded bits exchanged
 */
#pragma once

#include "nodes/modem/code/puncture.h"
#include "nodes/modem/side/switching.h"

/* The mode's own code. */
typedef struct {
    fl_polys polys;              /* two generators, or three parity checks */
    const fl_puncture *puncture; /* NULL for TCM */
    size_t block_steps;
    bool psk; /* TCM on 8PSK has other codes than on QAM */
} fl_switched_code;

/* Fails on an alternative that is malformed, does not suit the code, or is catastrophic. */
bool fl_switching_init(fl_switching *switching, const fl_side_settings *settings,
                       const fl_switched_code *code, fl_error *error);
