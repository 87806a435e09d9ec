#include "nodes/modem/map/set_partition.h"

#include <assert.h>
#include <math.h>
#include <stdbool.h>

#include "nodes/base/maths.h"

enum {
    SUBSETS = 8,
};

/* The lattice chain Z2 / RZ2 / 2Z2 / 2RZ2 on grid coordinates. Each step doubles the squared
 * distance, and the last leaves a subset periodic in (2, 2) and (4, 0). */
static unsigned subset_of(unsigned x, unsigned y)
{
    return (x + y) % 2 | x % 2 << 1 | (x / 2 + y / 2) % 2 << 2;
}

static void partition_qam(fl_constellation *constellation)
{
    const bool cross = constellation->label_bits == 5;
    const unsigned side = cross ? 6 : 1U << constellation->label_bits / 2;
    /* The mean energy of the odd-integer grid. */
    const float unit = 1 / sqrtf(cross ? 20 : (float)(side * side - 1) * 2 / 3);
    unsigned taken[SUBSETS] = {0};
    for (unsigned y = 0; y < side; y++) {
        for (unsigned x = 0; x < side; x++) {
            if (cross && x % 5 == 0 && y % 5 == 0)
                continue;
            const unsigned subset = subset_of(x, y);
            const fl_cf32 odd = {(float)(2 * x + 1) - (float)side,
                                 (float)(2 * y + 1) - (float)side};
            constellation->points[taken[subset]++ * SUBSETS + subset] = fl_cscale(odd, unit);
        }
    }
    constellation->symmetry = 4;
    constellation->spacing = 2 * unit;
}

void fl_set_partition(fl_constellation *constellation, unsigned label_bits)
{
    assert(label_bits >= 3 && label_bits <= 6);
    constellation->label_bits = label_bits;
    if (label_bits > 3) {
        partition_qam(constellation);
        return;
    }
    for (unsigned label = 0; label < SUBSETS; label++)
        constellation->points[label] = fl_phasor(label / 8.0);
    constellation->symmetry = 8;
    constellation->spacing = (float)(2 * fl_sin_turns(1 / 16.0));
}

void fl_subset_costs(const fl_constellation *constellation, const fl_cf32 *symbols, size_t count,
                     fl_costs *costs, float *nearest)
{
    const unsigned size = 1U << constellation->label_bits;
    const float scale = FL_COSTS_PER_SPACING / (constellation->spacing * constellation->spacing);
    for (size_t i = 0; i < count; i++) {
        float distance[SUBSETS];
        for (unsigned subset = 0; subset < SUBSETS; subset++)
            distance[subset] = HUGE_VALF;
        for (unsigned row = 0; row < size; row += SUBSETS) {
            const fl_cf32 *points = &constellation->points[row];
            for (unsigned subset = 0; subset < SUBSETS; subset++)
                distance[subset] =
                    fl_least(distance[subset], fl_cnorm(fl_csub(symbols[i], points[subset])));
        }
        float least = HUGE_VALF;
        for (unsigned subset = 0; subset < SUBSETS; subset++)
            least = fl_least(least, distance[subset]);
        nearest[i] = least;
        for (unsigned subset = 0; subset < SUBSETS; subset++)
            costs[i].of[subset] =
                (uint8_t)fl_least((distance[subset] - least) * scale + 0.5F, FL_MAX_COST);
    }
}

void fl_nearest_in_subset(const fl_constellation *constellation, const fl_cf32 *symbols,
                          size_t count, uint8_t *labels)
{
    const unsigned size = 1U << constellation->label_bits;
    if (size == SUBSETS)
        return;
    for (size_t i = 0; i < count; i++) {
        unsigned best = labels[i];
        float least = HUGE_VALF;
        for (unsigned label = labels[i]; label < size; label += SUBSETS) {
            const float distance = fl_cnorm(fl_csub(symbols[i], constellation->points[label]));
            best = distance < least ? label : best;
            least = fl_least(least, distance);
        }
        labels[i] = (uint8_t)best;
    }
}
