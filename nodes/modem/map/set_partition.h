/* Ungerboeck's set-partitioned constellations: 8PSK, 16QAM, 32-cross and 64QAM. A label's low three
 * bits choose one of eight subsets, each bit halving the set and spreading what is left; the other
 * bits choose a point of that subset. */
#pragma once

#include "nodes/modem/code/costs.h"
#include "nodes/modem/map/constellation.h"

/* Branch costs count squared distance in units of spacing^2 / FL_COSTS_PER_SPACING. Rounding to
 * them adds under 0.01 dB of noise, and they clip only beyond the codes' free distances. */
#define FL_COSTS_PER_SPACING 32

void fl_set_partition(fl_constellation *constellation, unsigned label_bits);

/* For each symbol, the squared distance to the nearest point of all, and the cost of each subset:
 * how much farther its nearest point is. */
void fl_subset_costs(const fl_constellation *constellation, const fl_cf32 *symbols, size_t count,
                     fl_costs *costs, float *nearest);

/* Completes each label, which holds a subset, to the nearest point of that subset. */
void fl_nearest_in_subset(const fl_constellation *constellation, const fl_cf32 *symbols,
                          size_t count, uint8_t *labels);
