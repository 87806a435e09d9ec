#include "nodes/modem/code/kernels.h"

/* The first byte is the word's highest. */
static uint64_t load_word(const uint8_t *bytes)
{
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return __builtin_bswap64(word);
}

static void store_word(uint8_t *bytes, uint64_t word)
{
    word = __builtin_bswap64(word);
    memcpy(bytes, &word, sizeof word);
}

/* spread gives each of a word's eight fields a byte, and gather undoes that. */
#ifdef FL_FOR_AVX512 /* Some CPUs that end at AVX2 take hundreds of cycles over these two. */
#include <immintrin.h>

static uint64_t spread(uint64_t word, unsigned width)
{
    return _pdep_u64(word, 0x0101010101010101U * ((1U << width) - 1));
}

static uint64_t gather(uint64_t word, unsigned width)
{
    return _pext_u64(word, 0x0101010101010101U * ((1U << width) - 1));
}
#else
/* Each lane of a word holds two runs of bits. Its lanes are marked by their lowest bits, and the
 * upper run moves between lying against the lower one and lying at the lane's middle. */
static uint64_t move_apart(uint64_t word, uint64_t lanes, unsigned middle, unsigned run)
{
    const uint64_t lower = (lanes << run) - lanes;
    return (word & lower) | (word >> run & lower) << middle;
}

static uint64_t move_together(uint64_t word, uint64_t lanes, unsigned middle, unsigned run)
{
    const uint64_t lower = (lanes << middle) - lanes;
    return (word & lower) | (word & ~lower) >> (middle - run);
}

static uint64_t spread(uint64_t word, unsigned width)
{
    word = move_apart(word, 1, 32, 4 * width);
    word = move_apart(word, 0x0000000100000001, 16, 2 * width);
    return move_apart(word, 0x0001000100010001, 8, width);
}

static uint64_t gather(uint64_t word, unsigned width)
{
    word = move_together(word, 0x0001000100010001, 8, width);
    word = move_together(word, 0x0000000100000001, 16, 2 * width);
    return move_together(word, 1, 32, 4 * width);
}
#endif

static void unpack_groups(const uint8_t *restrict bytes, unsigned width, size_t groups,
                          uint8_t *restrict fields)
{
    for (size_t group = 0; group < groups; group++, bytes += width, fields += FL_FIELD_GROUP)
        store_word(fields, spread(load_word(bytes) >> (64 - FL_FIELD_GROUP * width), width));
}

static void pack_groups(const uint8_t *restrict fields, unsigned width, size_t groups,
                        uint8_t *restrict bytes)
{
    for (size_t group = 0; group < groups; group++, bytes += width, fields += FL_FIELD_GROUP)
        store_word(bytes, gather(load_word(fields), width) << (64 - FL_FIELD_GROUP * width));
}

static void split_labels(const uint8_t *restrict labels, size_t steps, uint8_t *restrict bits)
{
    for (size_t step = 0; step < steps; step++) {
        bits[2 * step] = labels[step] >> 1;
        bits[2 * step + 1] = labels[step] & 1;
    }
}

/* What it costs to say that the bit is 0, or that it is 1. */
FL_INLINE uint32_t against_zero(int soft)
{
    return (uint32_t)(soft > 0 ? soft : 0);
}

FL_INLINE uint32_t against_one(int soft)
{
    return against_zero(-soft);
}

static void pair_costs(const int8_t *restrict soft, size_t steps, fl_costs *restrict costs)
{
    for (size_t step = 0; step < steps; step++) {
        /* A byte for each label. No sum passes 254, so none carries into the next. */
        const uint32_t high = against_zero(soft[2 * step]) | against_one(soft[2 * step]) << 16;
        const uint32_t low = against_zero(soft[2 * step + 1]) | against_one(soft[2 * step + 1])
                                                                    << 8;
        fl_costs_set(&costs[step], (high | high << 8) + (low | low << 16), 0);
    }
}

const fl_code_kernels FL_KERNELS(fl_code_kernels) = {
    .unpack_groups = unpack_groups,
    .pack_groups = pack_groups,
    .split_labels = split_labels,
    .pair_costs = pair_costs,
};
