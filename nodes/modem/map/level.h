/* Brings symbols from outside, which can be any finite values, into the range of the demappers. */
#pragma once

#include "nodes/modem/map/constellation.h"

/* PSK says nothing with its amplitude, so it is scaled to the constellation's, whatever its own.
 * QAM is taken as it is. Both are then clipped far outside the constellation. */
void fl_level(const fl_constellation *constellation, const fl_cf32 *symbols, size_t count,
              fl_cf32 *levelled);
