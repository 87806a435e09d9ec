/* The jump-back decoder selects over two trellis steps at once, so traceback reads one decision for
 * every two steps. A block's last step is selected together with the choice of encoder instead. A
 * decision is (outer, inner), the later choice being the outer; ties fall as in the plain decoder.
 */
#include <string.h>

#include "nodes/modem/side/switching_block.h"

enum {
    CHOICES = FL_MAX_BRANCHES * FL_MAX_BRANCHES,
};

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* The best single step into a state, as metric * CHOICES + (outer, branch). */
static uint32_t step_into(const fl_trellis *trellis, const uint32_t *metrics, const fl_costs *costs,
                          unsigned state, unsigned outer)
{
    uint32_t best = UINT32_MAX;
    for (unsigned branch = 0; branch < 1U << trellis->input_bits; branch++) {
        const uint32_t metric = metrics[trellis->from_state[branch][state]] +
                                costs->of[trellis->from_label[branch][state]];
        best = least(best, metric * CHOICES + outer * FL_MAX_BRANCHES + branch);
    }
    return best;
}

static uint32_t jump_into(const fl_trellis *trellis, const uint32_t *metrics, const fl_costs *costs,
                          unsigned state)
{
    uint32_t best = UINT32_MAX;
    for (unsigned branch = 0; branch < 1U << trellis->input_bits; branch++) {
        const unsigned between = trellis->from_state[branch][state];
        const uint32_t later = costs[1].of[trellis->from_label[branch][state]];
        best =
            least(best, step_into(trellis, metrics, &costs[0], between, branch) + later * CHOICES);
    }
    return best;
}

/* The steps before the last are taken in pairs. If one is left over, it comes first. */
static size_t first_pair(const fl_block *block)
{
    return (block->steps - 1) % 2;
}

static void run_to_last_step(const fl_block *block, unsigned index, const fl_costs *costs,
                             uint32_t *metrics)
{
    const fl_trellis *trellis = &block->encoders[index].trellis;
    for (size_t step = 0; step < block->steps - 1;) {
        const bool pair = step >= first_pair(block);
        uint8_t *decisions = fl_block_row(block, index, step);
        uint32_t next[FL_MAX_STATES];
        for (unsigned state = 0; state < block->states; state++) {
            const uint32_t best = pair ? jump_into(trellis, metrics, &costs[step], state)
                                       : step_into(trellis, metrics, &costs[step], state, 0);
            decisions[state] = (uint8_t)(best % CHOICES);
            next[state] = best / CHOICES;
        }
        memcpy(metrics, next, block->states * sizeof *next);
        step += pair ? 2 : 1;
    }
}

static void forward(const fl_block *block, const fl_block_costs *costs, const fl_metrics *start,
                    uint32_t *end)
{
    uint32_t metrics[FL_MAX_ENCODERS][FL_MAX_STATES] = {{0}};
    for (unsigned index = 0; index < block->count; index++) {
        for (unsigned state = 0; state < block->states; state++)
            metrics[index][state] = start->of[state];
        run_to_last_step(block, index, costs->of[index], metrics[index]);
    }
    const size_t last = block->steps - 1;
    for (unsigned state = 0; state < block->states; state++) {
        uint32_t best = UINT32_MAX;
        for (unsigned index = 0; index < block->count; index++)
            best = least(best, step_into(&block->encoders[index].trellis, metrics[index],
                                         &costs->of[index][last], state, index));
        fl_block_row(block, block->count, last)[state] = (uint8_t)(best % CHOICES);
        end[state] = best / CHOICES;
    }
}

static unsigned step_back(const fl_trellis *trellis, unsigned state, unsigned branch, size_t step,
                          fl_path path)
{
    path.inputs[step] = trellis->from_input[branch][state];
    path.labels[step] = trellis->from_label[branch][state];
    return trellis->from_state[branch][state];
}

static fl_block_choice trace_back(const fl_block *block, unsigned *state, fl_path path)
{
    size_t step = block->steps - 1;
    const unsigned at_boundary = fl_block_row(block, block->count, step)[*state];
    const unsigned survivor = at_boundary / FL_MAX_BRANCHES;
    const fl_trellis *trellis = &block->encoders[survivor].trellis;
    *state = step_back(trellis, *state, at_boundary % FL_MAX_BRANCHES, step, path);
    while (step > first_pair(block)) {
        step -= 2;
        const unsigned decision = fl_block_row(block, survivor, step)[*state];
        *state = step_back(trellis, *state, decision / FL_MAX_BRANCHES, step + 1, path);
        *state = step_back(trellis, *state, decision % FL_MAX_BRANCHES, step, path);
    }
    if (step)
        *state = step_back(trellis, *state, fl_block_row(block, survivor, 0)[*state], 0, path);
    return (fl_block_choice){survivor, survivor};
}

const fl_block_decoder fl_jump_back_decoder = {forward, trace_back};
