/* Private to code switching: the three ways to decode one block. Each gives the same survivors. */
#pragma once

#include "nodes/modem/side/switching.h"

typedef struct {
    const fl_encoder *encoders;
    unsigned count;
    unsigned states;
    size_t steps;
    /* Rows of states bytes: one a step for each encoder, and one more a step for the leaders. */
    uint8_t *memory;
} fl_block;

/* The branch costs of a block, as each encoder's trellis sees them. */
typedef struct {
    fl_costs of[FL_MAX_ENCODERS][FL_MAX_BLOCK_STEPS];
} fl_block_costs;

/* Whose path survived a block, and whose side bits it is read as. Only a vote can set them apart.
 */
typedef struct {
    unsigned survivor, read_as;
} fl_block_choice;

typedef struct {
    /* Gives each state's best metric at the block's end, counted from its start. */
    void (*forward)(const fl_block *block, const fl_block_costs *costs, const fl_metrics *start,
                    uint32_t *end);
    /* Moves *state from the block's end to its start. */
    fl_block_choice (*trace_back)(const fl_block *block, unsigned *state, fl_path path);
} fl_block_decoder;

extern const fl_block_decoder fl_boundary_decoder;
extern const fl_block_decoder fl_majority_decoder;
extern const fl_block_decoder fl_jump_back_decoder;

/* An encoder's row of decisions for a step. Past the last encoder's come the rows that say which
 * encoder leads in each state. */
static inline uint8_t *fl_block_row(const fl_block *block, unsigned encoder, size_t step)
{
    return block->memory + (encoder * block->steps + step) * block->states;
}
