#include "nodes/modem/side/switching.h"

#include <string.h>

#include "nodes/modem/side/switching_block.h"

size_t fl_switching_blocks(const fl_switching *switching, size_t steps, fl_ends ends)
{
    const size_t tail = ends.ends_at_zero ? switching->encoders[0].trellis.tail_steps : 0;
    return (steps - tail) / switching->block_steps;
}

/* From the trellis's labels to those that are sent, in place. */
static void disguise(const fl_encoder *encoder, size_t steps, uint8_t *labels)
{
    if (encoder->undisguised)
        return;
    uint8_t plain[FL_MAX_BLOCK_STEPS];
    memcpy(plain, labels, steps);
    for (size_t step = 0; step < steps; step++)
        labels[encoder->order[step]] = plain[step] ^ encoder->mask[step];
}

/* Gives each label the cost of label ^ mask. Each bit of the mask exchanges neighbouring runs of
 * one, two or four bytes. */
static fl_costs unmasked(fl_costs costs, unsigned mask)
{
    static const uint64_t lower_runs[] = {0x00ff00ff00ff00ff, 0x0000ffff0000ffff,
                                          0x00000000ffffffff};
    uint64_t word = 0;
    memcpy(&word, &costs, sizeof word);
    for (unsigned bit = 0; bit < 3; bit++) {
        const unsigned shift = 8 * (mask & 1U << bit);
        word = (word & lower_runs[bit]) << shift | (word & ~lower_runs[bit]) >> shift;
    }
    memcpy(&costs, &word, sizeof word);
    return costs;
}

static void undisguise(const fl_encoder *encoder, size_t steps, const fl_costs *restrict sent,
                       fl_costs *restrict plain)
{
    if (encoder->undisguised)
        memcpy(plain, sent, steps * sizeof *sent);
    else
        for (size_t step = 0; step < steps; step++)
            plain[step] = unmasked(sent[encoder->order[step]], encoder->mask[step]);
}

unsigned fl_switching_encode(const fl_switching *switching, const uint8_t *inputs, size_t steps,
                             const uint8_t *side, uint8_t *labels)
{
    const size_t length = switching->block_steps;
    unsigned state = 0;
    size_t at = 0;
    for (; at + length <= steps; at += length) {
        unsigned chosen = 0;
        for (unsigned bit = 0; bit < fl_switching_width(switching); bit++)
            chosen = chosen << 1 | *side++;
        const fl_encoder *encoder = &switching->encoders[chosen];
        state = fl_trellis_encode(&encoder->trellis, state, inputs + at, length, labels + at);
        disguise(encoder, length, labels + at);
    }
    return fl_trellis_encode(&switching->encoders[0].trellis, state, inputs + at, steps - at,
                             labels + at);
}

size_t fl_switching_memory(const fl_switching *switching, size_t steps)
{
    return (switching->count + 1) * steps * switching->encoders[0].trellis.states;
}

static fl_block block_at(const fl_switching *switching, size_t first_step, uint8_t *memory)
{
    return (fl_block){switching->encoders, switching->count, switching->encoders[0].trellis.states,
                      switching->block_steps, memory + fl_switching_memory(switching, first_step)};
}

/* Returns what was subtracted from the metrics to bring their least back to zero. */
static uint32_t cross_block(const fl_block_decoder *decoder, const fl_block *block,
                            const fl_costs *costs, fl_metrics *metrics)
{
    fl_block_costs seen;
    for (unsigned encoder = 0; encoder < block->count; encoder++)
        undisguise(&block->encoders[encoder], block->steps, costs, seen.of[encoder]);
    uint32_t end[FL_MAX_STATES];
    decoder->forward(block, &seen, metrics, end);
    uint32_t least = UINT32_MAX;
    for (unsigned state = 0; state < block->states; state++)
        least = end[state] < least ? end[state] : least;
    for (unsigned state = 0; state < block->states; state++)
        metrics->of[state] = (uint16_t)(end[state] - least);
    return least;
}

uint64_t fl_switching_decode(const fl_switching *switching, const fl_costs *costs, size_t steps,
                             fl_ends ends, uint8_t *memory, fl_path path, int8_t *side)
{
    const fl_block_decoder *decoder = switching->jumps_back    ? &fl_jump_back_decoder
                                      : switching->by_majority ? &fl_majority_decoder
                                                               : &fl_boundary_decoder;
    const fl_encoder *first = &switching->encoders[0];
    const size_t length = switching->block_steps;
    const size_t blocks = fl_switching_blocks(switching, steps, ends);
    const size_t switched = blocks * length;
    uint8_t *rest = memory + fl_switching_memory(switching, switched);

    fl_metrics metrics = fl_metrics_at_start(ends);
    uint64_t sum = 0;
    for (size_t at = 0; at < switched; at += length) {
        /* With no path to trace, the blocks may overwrite each other's decisions. */
        const fl_block block = block_at(switching, path.inputs ? at : 0, memory);
        sum += cross_block(decoder, &block, costs + at, &metrics);
    }
    sum +=
        first->kernels.forward(&first->trellis, &metrics, costs + switched, steps - switched, rest);
    unsigned state = fl_last_state(&first->trellis, &metrics, ends);
    sum += metrics.of[state];
    if (!path.inputs)
        return sum;

    state = first->kernels.trace_back(&first->trellis, rest, steps - switched, state,
                                      fl_path_from(path, switched));
    const unsigned width = fl_switching_width(switching);
    for (size_t index = blocks; index--;) {
        const fl_block block = block_at(switching, index * length, memory);
        const fl_path part = fl_path_from(path, index * length);
        const fl_block_choice choice = decoder->trace_back(&block, &state, part);
        disguise(&block.encoders[choice.survivor], length, part.labels);
        for (unsigned bit = 0; bit < width; bit++)
            side[index * width + bit] = choice.read_as >> (width - 1 - bit) & 1 ? 1 : -1;
    }
    return sum;
}
