#include "nodes/modem/map/set_partition.h"

#include <assert.h>
#include <math.h>
#include <stdbool.h>

#include "nodes/base/maths/maths.h"
#include "nodes/modem/map/kernels.h"
#include "nodes/modem/map/lattice.h"

static void partition_qam(fl_constellation *constellation)
{
    const bool cross = constellation->label_bits == 5;
    const unsigned side = cross ? FL_CROSS_SIDE : 1U << constellation->label_bits / 2;
    /* The mean energy of the odd-integer grid. */
    const float unit = 1 / sqrtf(cross ? 20 : (float)(side * side - 1) * 2 / 3);
    unsigned taken[FL_SUBSETS] = {0};
    for (unsigned y = 0; y < side; y++) {
        for (unsigned x = 0; x < side; x++) {
            if (cross && !fl_on_cross(x, y))
                continue;
            const unsigned subset = fl_subset_of(x, y);
            constellation->points[taken[subset]++ * FL_SUBSETS + subset] =
                (fl_cf32){fl_grid_level(side, x, unit), fl_grid_level(side, y, unit)};
        }
    }
    constellation->symmetry = 4;
    constellation->spacing = 2 * unit;
}

void fl_set_partition(fl_constellation *constellation, unsigned label_bits)
{
    assert(label_bits >= 3 && label_bits <= 6);
    constellation->label_bits = label_bits;
    constellation->simd = fl_cpu_simd();
    if (label_bits > 3) {
        partition_qam(constellation);
        return;
    }
    for (unsigned label = 0; label < FL_SUBSETS; label++)
        constellation->points[label] = fl_phasor(label / 8.0);
    constellation->symmetry = 8;
    constellation->spacing = (float)(2 * fl_sin_turns(1 / 16.0));
}

void fl_subset_costs(const fl_constellation *constellation, const fl_cf32 *symbols, size_t count,
                     fl_costs *costs, float *nearest)
{
    fl_map_kernels_for(constellation->simd)
        ->subset_costs(constellation, symbols, count, costs, nearest);
}

void fl_nearest_in_subset(const fl_constellation *constellation, const fl_cf32 *symbols,
                          size_t count, uint8_t *labels)
{
    fl_map_kernels_for(constellation->simd)
        ->nearest_in_subset(constellation, symbols, count, labels);
}
