/* Reading a block's encoder at its boundary, or by a majority of its steps. */
#include <string.h>

#include "nodes/modem/side/switching_block.h"

/* The encoders' trellises inside a block, where they are apart. */
typedef struct {
    fl_metrics metrics[FL_MAX_ENCODERS];
    uint32_t subtracted[FL_MAX_ENCODERS];
} race;

static race line_up(const fl_metrics *start)
{
    return (race){.metrics = {*start, *start, *start, *start}};
}

/* The first encoder sets each state's best metric, and a later one must beat it to lead. */
static void challenge(size_t states, uint8_t index, uint32_t subtracted,
                      const uint16_t *restrict metrics, uint32_t *restrict best,
                      uint8_t *restrict leaders)
{
    if (index == 0) {
        memset(leaders, 0, states);
        for (size_t state = 0; state < states; state++)
            best[state] = subtracted + metrics[state];
        return;
    }
    for (size_t state = 0; state < states; state++) {
        const uint32_t metric = subtracted + metrics[state];
        const uint8_t leader = leaders[state];
        leaders[state] = metric < best[state] ? index : leader;
        best[state] = metric < best[state] ? metric : best[state];
    }
}

/* Runs every trellis over some steps, then notes which leads in each state, and with what metric.
 */
static void advance(const fl_block *block, const fl_block_costs *costs, size_t first, size_t steps,
                    race *runners, uint32_t *best)
{
    uint8_t *leaders = fl_block_row(block, block->count, first + steps - 1);
    for (unsigned index = 0; index < block->count; index++) {
        const fl_encoder *encoder = &block->encoders[index];
        fl_metrics *metrics = &runners->metrics[index];
        runners->subtracted[index] +=
            (uint32_t)encoder->kernels.forward(&encoder->trellis, metrics, costs->of[index] + first,
                                               steps, fl_block_row(block, index, first));
        challenge(block->states, (uint8_t)index, runners->subtracted[index], metrics->of, best,
                  leaders);
    }
}

static unsigned leader(const fl_block *block, size_t step, unsigned state)
{
    return fl_block_row(block, block->count, step)[state];
}

static unsigned follow(const fl_block *block, unsigned index, size_t first, size_t steps,
                       unsigned state, fl_path path)
{
    const fl_encoder *encoder = &block->encoders[index];
    return encoder->kernels.trace_back(&encoder->trellis, fl_block_row(block, index, first), steps,
                                       state, fl_path_from(path, first));
}

static void forward_to_boundary(const fl_block *block, const fl_block_costs *costs,
                                const fl_metrics *start, uint32_t *end)
{
    race runners = line_up(start);
    advance(block, costs, 0, block->steps, &runners, end);
}

static fl_block_choice trace_from_boundary(const fl_block *block, unsigned *state, fl_path path)
{
    const unsigned survivor = leader(block, block->steps - 1, *state);
    *state = follow(block, survivor, 0, block->steps, *state, path);
    return (fl_block_choice){survivor, survivor};
}

static void forward_with_votes(const fl_block *block, const fl_block_costs *costs,
                               const fl_metrics *start, uint32_t *end)
{
    race runners = line_up(start);
    for (size_t step = 0; step < block->steps; step++)
        advance(block, costs, step, 1, &runners, end);
}

/* Each step votes for the encoder that led in the state where the surviving path was. */
static fl_block_choice trace_with_votes(const fl_block *block, unsigned *state, fl_path path)
{
    const unsigned survivor = leader(block, block->steps - 1, *state);
    size_t votes[FL_MAX_ENCODERS] = {0};
    for (size_t step = block->steps; step--;) {
        votes[leader(block, step, *state)]++;
        *state = follow(block, survivor, step, 1, *state, path);
    }
    unsigned winner = survivor;
    for (unsigned index = 0; index < block->count; index++)
        winner = votes[index] > votes[winner] ? index : winner;
    return (fl_block_choice){survivor, winner};
}

const fl_block_decoder fl_boundary_decoder = {forward_to_boundary, trace_from_boundary};
const fl_block_decoder fl_majority_decoder = {forward_with_votes, trace_with_votes};
