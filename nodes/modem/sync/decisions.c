#include "nodes/modem/sync/decisions.h"

#include <float.h>
#include <math.h>

#include "nodes/modem/sync/kernels.h"

enum {
    BATCH_SYMBOLS = FL_SIGHTING_BATCH * FL_DECISION_BLOCK,
};

/* Leaves sums in the sightings. What is left over after the last block is added to that. */
static void sum_blocks(fl_carrier *carrier, const fl_constellation *constellation,
                       const fl_cf32 *symbols, const uint8_t *labels, size_t count)
{
    fl_sighting *last = &carrier->sightings[carrier->count - 1];
    for (size_t first = 0; first < count; first += BATCH_SYMBOLS) {
        const size_t length = count - first < BATCH_SYMBOLS ? count - first : BATCH_SYMBOLS;
        _Alignas(64) fl_cf32 points[BATCH_SYMBOLS];
        fl_sighting sums[FL_SIGHTING_BATCH];
        fl_map(constellation, labels + first, length, points);
        fl_sync_kernels_for(carrier->simd)->sum_decisions(symbols + first, points, length, sums);
        for (size_t i = 0, block = first / FL_DECISION_BLOCK; i * FL_DECISION_BLOCK < length;
             i++, block++) {
            if (block < carrier->count)
                carrier->sightings[block] = sums[i];
            else
                *last = (fl_sighting){0, last->weight + sums[i].weight,
                                      fl_cadd(last->gain, sums[i].gain)};
        }
    }
}

void fl_sight_decisions(fl_carrier *carrier, const fl_constellation *constellation,
                        const fl_cf32 *symbols, const uint8_t *labels, size_t count)
{
    fl_carrier_begin(carrier, count / FL_DECISION_BLOCK);
    sum_blocks(carrier, constellation, symbols, labels, count);
    for (size_t block = 0; block < carrier->count; block++) {
        const size_t first = block * FL_DECISION_BLOCK;
        const size_t end = block + 1 < carrier->count ? first + FL_DECISION_BLOCK : count;
        fl_sighting *at = &carrier->sightings[block];
        at->time = (float)(first + end - 1) / 2;
        at->gain = fl_cscale(at->gain, 1 / at->weight);
    }
}

double fl_trim_metric(fl_carrier *carrier, const fl_constellation *constellation,
                      const fl_cf32 *symbols, const uint8_t *labels, size_t count,
                      double metric_sum)
{
    fl_sight_decisions(carrier, constellation, symbols, labels, count);
    fl_carrier_fit(carrier);
    /* By Pythagoras, a block's sum is its scatter about its own sighting, which no gain changes,
     * plus that sighting's weighted distance from the gain assumed: 1 before, the fit now. */
    for (const fl_sighting *at = carrier->sightings; at < carrier->sightings + carrier->count; at++)
        metric_sum -= (double)(at->weight * fl_cnorm(fl_csub(at->gain, (fl_cf32){1, 0})));
    return (fmax(metric_sum, 0) + carrier->misfit) / (fl_carrier_power(carrier) + (double)FLT_MIN);
}
