/* What the decoder's own decisions show of the carrier. Every data symbol then serves as a pilot.
 */
#pragma once

#include "nodes/modem/map/constellation.h"
#include "nodes/modem/sync/carrier.h"

enum {
    FL_DECISION_BLOCK = 32, /* symbols to a sighting; the last takes what is left over too */
};

void fl_sight_decisions(fl_carrier *carrier, const fl_constellation *constellation,
                        const fl_cf32 *symbols, const uint8_t *labels, size_t count);

/* Fits what carrier is left in equalised symbols, and returns what their path's metric sum would be
 * without it. Pilots alone leave the gain 6% out at 1 dB, which would blur the SNR by half a dB. */
double fl_trim_metric(fl_carrier *carrier, const fl_constellation *constellation,
                      const fl_cf32 *symbols, const uint8_t *labels, size_t count,
                      double metric_sum);
