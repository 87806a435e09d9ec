/* Private to set partitioning: the QAM constellations as a square grid, side points across, with x
 * and y counted from its lower left corner. A subset numbers its points row by row. */
#pragma once

#include "nodes/base/cpu.h"

enum {
    FL_SUBSETS = 8,
    FL_CROSS_SIDE = 6, /* the one grid that lacks its corners */
};

/* The lattice chain Z2 / RZ2 / 2Z2 / 2RZ2. Each step doubles the squared distance, and the last
 * leaves a subset periodic in (2, 2) and (4, 0). */
FL_INLINE unsigned fl_subset_of(unsigned x, unsigned y)
{
    return (x + y) % 2 | x % 2 << 1 | (x / 2 + y / 2) % 2 << 2;
}

/* 1 or 0. The cross lacks what lies outside a circle: the corners, and all beyond its side. */
FL_INLINE unsigned fl_on_cross(unsigned x, unsigned y)
{
    const int i = (int)(2 * x + 1 - FL_CROSS_SIDE);
    const int q = (int)(2 * y + 1 - FL_CROSS_SIDE);
    return (unsigned)(i * i + q * q - 2 * 5 * 5) >> 31;
}

/* The grid lies on odd multiples of the unit. */
FL_INLINE float fl_grid_level(unsigned side, unsigned x, float unit)
{
    return (float)(int)(2 * x + 1 - side) * unit;
}
