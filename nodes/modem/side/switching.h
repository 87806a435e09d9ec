/* A side channel by code switching: two or four encoders share one register, and for each block of
 * steps the side bits choose whose output is sent. The decoder runs a trellis for each; they meet
 * at block boundaries, so the surviving path gives both the data and the side bits. The steps after
 * the last whole block, the tail among them, belong to the first encoder. */
#pragma once

#include "nodes/modem/code/viterbi/viterbi.h"
#include "proto/messages.h"

enum {
    FL_MAX_ENCODERS = 4,
    FL_MAX_BLOCK_SYMBOLS = 1024,
    FL_MAX_BLOCK_STEPS = 2 * FL_MAX_BLOCK_SYMBOLS,
};

/* Step t of a block is sent as its trellis label ^ mask[t], in the place of step order[t]. So an
 * encoder can differ from another in code, in signal and in time. */
typedef struct {
    fl_trellis trellis;
    fl_viterbi_kernels kernels;
    bool undisguised; /* no mask, and every step in its place */
    uint8_t mask[FL_MAX_BLOCK_STEPS];
    uint16_t order[FL_MAX_BLOCK_STEPS];
} fl_encoder;

typedef struct {
    unsigned count; /* of encoders; 0 if there is no switching */
    size_t block_steps;
    bool by_majority;
    bool jumps_back;
    fl_encoder encoders[FL_MAX_ENCODERS];
} fl_switching;

/* The whole blocks before the tail, if there is one. */
size_t fl_switching_blocks(const fl_switching *switching, size_t steps, fl_ends ends);

/* Side bits to a block. */
static inline unsigned fl_switching_width(const fl_switching *switching)
{
    return switching->count / 2;
}

/* Encodes from state 0 and returns the last state. The steps do not include the tail. */
unsigned fl_switching_encode(const fl_switching *switching, const uint8_t *inputs, size_t steps,
                             const uint8_t *side, uint8_t *labels);

/* What fl_switching_decode needs for its decisions. */
size_t fl_switching_memory(const fl_switching *switching, size_t steps);

/* As fl_viterbi. The path's labels are those that were sent, and come with the side bits, +1 or -1
 * for 1 or 0. */
uint64_t fl_switching_decode(const fl_switching *switching, const fl_costs *costs, size_t steps,
                             fl_ends ends, uint8_t *memory, fl_path path, int8_t *side);
