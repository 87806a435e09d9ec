/* What a min-metric sum means for a mode. A denser constellation fits anything, so a sum is judged
 * against its mode's floor: what that decoder makes of its own points in random order, in the noise
 * of 3.5 dB below its 1% point. */
#pragma once

#include "nodes/modem/modem.h"

/* Of the floor. From that SNR upward the right TCM mode stays under 0.84, its rivals over 0.87. */
#define FL_LOCK_SHARE 0.855

/* Fills in each mode's floor per symbol, by mode number. */
void fl_metric_floors(const fl_modem *modem, double floors[FL_MODES + 1]);
