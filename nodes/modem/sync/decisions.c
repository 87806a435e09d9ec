#include "nodes/modem/sync/decisions.h"

#include <float.h>
#include <math.h>

void fl_sight_decisions(fl_carrier *carrier, const fl_constellation *constellation,
                        const fl_cf32 *symbols, const uint8_t *labels, size_t count)
{
    fl_carrier_begin(carrier, count / FL_DECISION_BLOCK);
    for (size_t block = 0; block < carrier->count; block++) {
        const size_t first = block * FL_DECISION_BLOCK;
        const size_t end = block + 1 < carrier->count ? first + FL_DECISION_BLOCK : count;
        /* Eight running sums, so that vector code can keep the same order. */
        fl_cf32 sums[8] = {{0}};
        float energies[8] = {0};
        for (size_t i = first; i < end; i++) {
            const fl_cf32 point = constellation->points[labels[i]];
            sums[i % 8] = fl_cadd(sums[i % 8], fl_cmul_conj(symbols[i], point));
            energies[i % 8] += fl_cnorm(point);
        }
        for (size_t half = 4; half; half /= 2) {
            for (size_t lane = 0; lane < half; lane++) {
                sums[lane] = fl_cadd(sums[lane], sums[lane + half]);
                energies[lane] += energies[lane + half];
            }
        }
        carrier->sightings[block] = (fl_sighting){(float)(first + end - 1) / 2, energies[0],
                                                  fl_cscale(sums[0], 1 / energies[0])};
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
