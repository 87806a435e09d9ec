/* A side channel by bit stealing: some of the coded bits are overwritten with side bits, and the
 * decoder is told nothing about the bits that were there. */
#pragma once

#include "nodes/modem/code/puncture.h"
#include "nodes/modem/code/trellis.h"
#include "proto/messages.h"

enum {
    FL_MAX_STEAL_PERIOD = 256,
};

typedef struct {
    unsigned period; /* in sent bits; 0 if none is stolen */
    unsigned count;  /* stolen in a period */
    uint8_t position[FL_MAX_STEAL_PERIOD];
    /* The pattern may start some whole puncturing periods late, which leaves the code the same.
     * This many such offsets differ. */
    unsigned offsets;
    unsigned offset_bits;
    double loss_db; /* to the data, by the union bound */
} fl_stealing;

/* Fails on a malformed pattern, and on one that leaves this code with a rate of 1 or more, or
 * catastrophic. */
bool fl_stealing_init(fl_stealing *stealing, const fl_side_settings *settings,
                      const fl_trellis *trellis, const fl_puncture *puncture, fl_error *error);

/* How far into its period the pattern is at one of a frame's sent bits. */
unsigned fl_stealing_phase(const fl_stealing *stealing, unsigned offset, size_t bit);

/* The side bits that every offset finds room for. Any further stolen bit is filler. */
size_t fl_stealing_capacity(const fl_stealing *stealing, size_t bits);

void fl_stealing_overwrite(const fl_stealing *stealing, unsigned phase, const uint8_t *side,
                           uint8_t *bits, size_t count);

/* Moves the stolen soft values, filler included, to side, and leaves erasures. */
void fl_stealing_take(const fl_stealing *stealing, unsigned phase, int8_t *soft, size_t count,
                      int8_t *side);
