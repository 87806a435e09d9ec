/* The vectors run across the symbols. Each loop over a symbol's levels or subsets has a constant
 * length, so that it unrolls and leaves the compiler one straight loop to vectorise. */
#include "nodes/modem/map/kernels.h"

#include <math.h>
#include <string.h>

#include "nodes/base/maths/fast_maths.h"
#include "nodes/modem/map/lattice.h"

enum {
    PERIOD = 4, /* of the subsets, along either axis */
    BATCH = 256,
};

FL_INLINE float square(float x)
{
    return x * x;
}

/* Of two floats that are not negative. Their bits are in the same order, with NaN last, and CPUs
 * have more units that compare integers. */
FL_INLINE float lesser(float a, float b)
{
    const uint32_t first = fl_float_bits(a);
    const uint32_t second = fl_float_bits(b);
    return fl_bits_float(first < second ? first : second);
}

/* Clips and truncates a cost for each subset. */
FL_INLINE void set_costs(fl_costs *costs, const float *exact)
{
    uint32_t halves[2] = {0, 0};
    FL_UNROLL
    for (unsigned subset = 0; subset < FL_SUBSETS; subset++)
        halves[subset / 4] |= (uint32_t)(int32_t)lesser(exact[subset], FL_MAX_COST)
                              << 8 * (subset % 4);
    fl_costs_set(costs, halves[0], halves[1]);
}

/* On a circle, |z - p|^2 differs from point to point only by -2 times z's projection on p. */
static void psk_costs(float scale, const fl_cf32 *restrict symbols, size_t count,
                      fl_costs *restrict costs, float *restrict nearest)
{
    const float diagonal = sqrtf(0.5F);
    for (size_t i = 0; i < count; i++) {
        const float east = symbols[i].re * (2 * scale);
        const float north = symbols[i].im * (2 * scale);
        const float north_east = (north + east) * diagonal;
        const float north_west = (north - east) * diagonal;
        const float top = 0.5F + fl_most(fl_most(fabsf(east), fabsf(north)),
                                         fl_most(fabsf(north_east), fabsf(north_west)));
        set_costs(&costs[i],
                  (const float[]){top - east, top - north_east, top - north, top - north_west,
                                  top + east, top + north_east, top + north, top + north_west});

        /* Folded into the first eighth of the circle, the symbol lies between two points. */
        const float x = fl_most(fabsf(symbols[i].re), fabsf(symbols[i].im));
        const float y = lesser(fabsf(symbols[i].re), fabsf(symbols[i].im));
        nearest[i] = lesser(square(x - 1) + square(y), square(x - diagonal) + square(y - diagonal));
    }
}

/* Along one axis, the squared distance to the nearest of the levels first, first + PERIOD and so
 * on, leaving out a margin at both edges. */
FL_INLINE float axis_distance(unsigned side, unsigned margin, unsigned first, float unit,
                              float value)
{
    const unsigned x = first < margin ? first + PERIOD : first;
    const float distance = square(value - fl_grid_level(side, x, unit));
    return x + PERIOD + margin < side
               ? lesser(square(value - fl_grid_level(side, x + PERIOD, unit)), distance)
               : distance;
}

/* To the nearest point that is at (x, y) modulo PERIOD. Those form a rectangle, so the axes can be
 * taken apart; the cross is a wide rectangle and a tall one. */
FL_INLINE float coset_distance(unsigned side, unsigned x, unsigned y, float unit, fl_cf32 symbol)
{
    const unsigned margin = side == FL_CROSS_SIDE;
    const float wide = axis_distance(side, 0, x, unit, symbol.re) +
                       axis_distance(side, margin, y, unit, symbol.im);
    const float tall = axis_distance(side, margin, x, unit, symbol.re) +
                       axis_distance(side, 0, y, unit, symbol.im);
    return margin ? lesser(wide, tall) : wide;
}

FL_INLINE void qam_costs(unsigned side, float unit, float scale, const fl_cf32 *restrict symbols,
                         size_t count, fl_costs *restrict costs, float *restrict nearest)
{
    for (size_t i = 0; i < count; i++) {
        float distances[FL_SUBSETS];
        FL_UNROLL
        for (unsigned coset = 0; coset < FL_SUBSETS; coset++) {
            const unsigned x = coset % PERIOD;
            const unsigned y = coset / PERIOD;
            distances[fl_subset_of(x, y)] =
                lesser(coset_distance(side, x, y, unit, symbols[i]),
                       coset_distance(side, x ^ 2, y ^ 2, unit, symbols[i]));
        }
        const float *d = distances;
        nearest[i] = lesser(lesser(lesser(d[0], d[1]), lesser(d[2], d[3])),
                            lesser(lesser(d[4], d[5]), lesser(d[6], d[7])));
        float exact[FL_SUBSETS];
        FL_UNROLL
        for (unsigned subset = 0; subset < FL_SUBSETS; subset++)
            exact[subset] = (distances[subset] - nearest[i]) * scale + 0.5F;
        set_costs(&costs[i], exact);
    }
}

static void subset_costs(const fl_constellation *constellation, const fl_cf32 *restrict symbols,
                         size_t count, fl_costs *restrict costs, float *restrict nearest)
{
    const float unit = constellation->spacing / 2;
    const float scale = FL_COSTS_PER_SPACING / square(constellation->spacing);
    if (constellation->label_bits == 3)
        psk_costs(scale, symbols, count, costs, nearest);
    else if (constellation->label_bits == 4)
        qam_costs(4, unit, scale, symbols, count, costs, nearest);
    else if (constellation->label_bits == 5)
        qam_costs(FL_CROSS_SIDE, unit, scale, symbols, count, costs, nearest);
    else
        qam_costs(8, unit, scale, symbols, count, costs, nearest);
}

/* Walks the subset's points in the order of their labels: every other row, and in it every fourth
 * column, starting two further on each time. */
FL_INLINE unsigned nearest_point(unsigned side, float unit, fl_cf32 symbol, unsigned subset)
{
    const unsigned first_x = subset >> 1 & 3;
    const unsigned first_y = (subset ^ first_x) & 1;
    const unsigned columns = side > PERIOD ? 2 : 1;
    uint32_t least = fl_float_bits(HUGE_VALF);
    unsigned best = subset;
    unsigned label = subset;
    FL_UNROLL
    for (unsigned place = 0; place < side / 2 * columns; place++) {
        const unsigned row = place / columns;
        const unsigned x = (first_x ^ row % 2 * 2) + place % columns * PERIOD;
        const unsigned y = first_y + 2 * row;
        const unsigned exists = side == FL_CROSS_SIDE ? fl_on_cross(x, y) : 1;
        const float distance = square(symbol.re - fl_grid_level(side, x, unit)) +
                               square(symbol.im - fl_grid_level(side, y, unit));
        const uint32_t offered = fl_float_bits(distance) | (exists - 1);
        best = offered < least ? label : best;
        least = offered < least ? offered : least;
        label += exists * FL_SUBSETS;
    }
    return best;
}

FL_INLINE void complete_labels(unsigned side, float unit, const fl_cf32 *restrict symbols,
                               size_t count, uint8_t *restrict labels)
{
    /* Widened first: with bytes in the main loop, it would span four vectors and spill. */
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t length = count - first < BATCH ? count - first : BATCH;
        unsigned wide[BATCH];
        for (size_t i = 0; i < length; i++)
            wide[i] = labels[first + i];
        for (size_t i = 0; i < length; i++)
            wide[i] = nearest_point(side, unit, symbols[first + i], wide[i]);
        for (size_t i = 0; i < length; i++)
            labels[first + i] = (uint8_t)wide[i];
    }
}

static void nearest_in_subset(const fl_constellation *constellation,
                              const fl_cf32 *restrict symbols, size_t count,
                              uint8_t *restrict labels)
{
    const float unit = constellation->spacing / 2;
    if (constellation->label_bits == 4)
        complete_labels(4, unit, symbols, count, labels);
    else if (constellation->label_bits == 5)
        complete_labels(FL_CROSS_SIDE, unit, symbols, count, labels);
    else if (constellation->label_bits == 6)
        complete_labels(8, unit, symbols, count, labels);
}

/* Where the nearest level lies along the table, held within so many slots of its centre. */
FL_INLINE int nearest_slot(float spacings, float reach)
{
    const float centre = FL_GRAY_LEVELS / 2.0F;
    return (int)fl_least(fl_most(spacings + centre, centre - reach), centre + reach - 1);
}

static void slice(const fl_gray_map *map, const fl_cf32 *restrict symbols, size_t count,
                  uint8_t *restrict labels, float *restrict nearest)
{
    const unsigned bits = map->constellation.label_bits;
    const float per_spacing = 1 / map->constellation.spacing;
    const float unit = map->constellation.spacing / 2;
    const float q_unit = bits == 1 ? 0 : unit;
    const float reach = (float)(1 << (bits - 1) / 2);
    for (size_t i = 0; i < count; i++) {
        const unsigned x = (unsigned)nearest_slot(symbols[i].re * per_spacing, reach);
        const unsigned y = (unsigned)nearest_slot(symbols[i].im * per_spacing, reach);
        nearest[i] = square(symbols[i].re - fl_grid_level(FL_GRAY_LEVELS, x, unit)) +
                     square(symbols[i].im - fl_grid_level(FL_GRAY_LEVELS, y, q_unit));
        labels[i] = (uint8_t)(x * FL_GRAY_LEVELS + y);
    }
    const uint8_t *label_at = (const uint8_t *)&map->label_at;
    for (size_t i = 0; i < count; i++)
        labels[i] = label_at[labels[i]];
}

/* Setting a bit moves the point along one axis, and the soft value is the projection on it. */
static fl_cf32 axis_of(const fl_constellation *constellation, unsigned label)
{
    const fl_cf32 move = fl_csub(constellation->points[label], constellation->points[0]);
    return fl_cscale(move, 2 * FL_SOFT_UNIT / fl_cnorm(move));
}

/* The signed byte, in a word's low bits. */
FL_INLINE uint32_t soft_bit(fl_cf32 symbol, fl_cf32 axis)
{
    const float soft = symbol.re * axis.re + symbol.im * axis.im;
    /* Shifted to be positive, so that truncation rounds. */
    const float shifted = soft + 128.5F;
    const float held = lesser(shifted > 1 ? shifted : 1, UINT8_MAX);
    return (uint32_t)(int32_t)held ^ 128;
}

static void soft_bits(const fl_constellation *constellation, const fl_cf32 *restrict symbols,
                      size_t count, int8_t *restrict soft, float *restrict nearest)
{
    const float level = constellation->spacing / 2;
    const fl_cf32 last = axis_of(constellation, 1);
    if (constellation->label_bits == 1) {
        for (size_t i = 0; i < count; i++) {
            nearest[i] = square(fabsf(symbols[i].re) - level) + square(symbols[i].im);
            soft[i] = (int8_t)soft_bit(symbols[i], last);
        }
        return;
    }
    const fl_cf32 first = axis_of(constellation, 2);
    for (size_t i = 0; i < count; i++) {
        nearest[i] = square(fabsf(symbols[i].re) - level) + square(fabsf(symbols[i].im) - level);
        const uint16_t pair =
            (uint16_t)(soft_bit(symbols[i], first) | soft_bit(symbols[i], last) << 8);
        memcpy(soft + 2 * i, &pair, sizeof pair);
    }
}

const fl_map_kernels FL_KERNELS(fl_map_kernels) = {
    .subset_costs = subset_costs,
    .nearest_in_subset = nearest_in_subset,
    .slice = slice,
    .soft_bits = soft_bits,
};
