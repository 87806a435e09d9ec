/* Private to the demappers: their loops over every symbol, in a table for each instruction set.
 * gray_map.h and set_partition.h say what each does. */
#pragma once

#include "nodes/modem/map/gray_map.h"
#include "nodes/modem/map/set_partition.h"

typedef struct {
    void (*subset_costs)(const fl_constellation *constellation, const fl_cf32 *symbols,
                         size_t count, fl_costs *costs, float *nearest);
    void (*nearest_in_subset)(const fl_constellation *constellation, const fl_cf32 *symbols,
                              size_t count, uint8_t *labels);
    void (*slice)(const fl_gray_map *map, const fl_cf32 *symbols, size_t count, uint8_t *labels,
                  float *nearest);
    void (*soft_bits)(const fl_constellation *constellation, const fl_cf32 *symbols, size_t count,
                      int8_t *soft, float *nearest);
} fl_map_kernels;

FL_DECLARE_KERNELS(fl_map_kernels)
