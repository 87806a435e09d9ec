/* What a frame's known symbols show of the carrier and the noise. */
#pragma once

#include "nodes/modem/frame.h"
#include "nodes/modem/sync/carrier.h"

/* How many sightings fl_sight_pilots makes. */
size_t fl_pilot_sightings(const fl_frame *frame);

/* One sighting for each half of the unique word, and one for each pilot. */
void fl_sight_pilots(fl_carrier *carrier, const fl_frame *frame, const fl_cf32 *samples);

/* Sights, acquires and fits the carrier. Returns the linear SNR. */
double fl_pilot_carrier(fl_carrier *carrier, const fl_frame *frame, const fl_cf32 *samples);

/* The linear SNR of the unique word alone, whatever the gain, at any small frequency offset. */
double fl_word_snr(const fl_frame *frame, const fl_cf32 *samples);
