/* From a frame's samples to data symbols at unit gain, in each of the three ways to synchronise.
 *
 *   assisted  The known symbols give the carrier, the same for every mode.
 *   search    The carrier runs on from the last good frame's decisions. Failing that, it is found
 *             blindly for each constellation, and its rotation is left to the metric search.
 *   ideal     The channel's gain is told.
 */
#pragma once

#include "nodes/modem/modem.h"

typedef struct fl_equaliser fl_equaliser;

/* The modem must outlive the equaliser. */
fl_equaliser *fl_equaliser_create(const fl_modem *modem, fl_sync sync);
void fl_equaliser_destroy(fl_equaliser *equaliser);

/* Starts on the frame of the next period; the samples must last until the next start. The gains,
 * one for each sample, are for ideal sync alone. Returns the linear SNR of the known symbols. */
double fl_equaliser_start(fl_equaliser *equaliser, const fl_cf32 *samples, const fl_cf32 *gains);

/* The data symbols of a mode as the carrier is expected to be. NULL if nothing is expected. */
const fl_cf32 *fl_equaliser_expected(fl_equaliser *equaliser, uint32_t mode);

/* The data symbols of a mode from this frame alone, and at how many rotations they might be right.
 */
const fl_cf32 *fl_equaliser_afresh(fl_equaliser *equaliser, uint32_t mode, unsigned *rotations);

/* Learns the carrier from a frame that passed its CRC. Returns how far, in turns, it was from the
 * one expected, if that was searched for; otherwise 0. */
double fl_equaliser_confirm(fl_equaliser *equaliser, uint32_t mode, const uint8_t *labels);

/* In turns per symbol, from the last frame confirmed. False before the first. */
bool fl_equaliser_frequency(const fl_equaliser *equaliser, double *frequency);
