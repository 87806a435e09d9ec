/* Sums of floats in one fixed order, which vector code of any width can follow. */
#pragma once

#include <stddef.h>

enum {
    FL_SUM_LANES = 16,
};

/* Value i is added to lane i % FL_SUM_LANES; the lanes are then added up in double precision. */
static inline double fl_sum(const float *values, size_t count)
{
    float lanes[FL_SUM_LANES] = {0};
    size_t i = 0;
    for (; i + FL_SUM_LANES <= count; i += FL_SUM_LANES)
        for (size_t lane = 0; lane < FL_SUM_LANES; lane++)
            lanes[lane] += values[i + lane];
    for (; i < count; i++)
        lanes[i % FL_SUM_LANES] += values[i];
    double sum = 0;
    for (size_t lane = 0; lane < FL_SUM_LANES; lane++)
        sum += (double)lanes[lane];
    return sum;
}
