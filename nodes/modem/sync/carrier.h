/* The carrier over one frame: a frequency, and a complex gain that may wander about it. It is
 * fitted to noisy sightings of the gain, which come from pilots, from decisions or from a blind
 * detector. */
#pragma once

#include "nodes/modem/sync/spectrum.h"

enum {
    FL_WIDEST_SIGHTING_GAP = 96, /* symbols, between two sightings or to the frame's edge */
};

typedef struct {
    float time;   /* in symbols, ascending */
    float weight; /* the symbol energy that it averages */
    fl_cf32 gain;
} fl_sighting;

typedef struct {
    fl_sighting *sightings; /* the caller fills these, at least four */
    size_t count;

    double frequency; /* in turns per symbol; it has been taken out of the sightings */
    fl_cf32 *fitted;  /* the gain at each sighting's time */
    double misfit;    /* the weighted squared distance from the sightings to the fit */
    double freedom;   /* how many complex values the fit has in effect */

    fl_simd simd;
    struct fl_moments *moments;
    fl_cf32 *trial;
    fl_spectrum spectrum;
} fl_carrier;

fl_carrier fl_carrier_create(size_t most_sightings);
void fl_carrier_destroy(fl_carrier *carrier);

/* Declares so many fresh sightings. */
void fl_carrier_begin(fl_carrier *carrier, size_t count);

/* Takes a frequency out of the sightings and adds it to the carrier's. */
void fl_carrier_tune(fl_carrier *carrier, double frequency);

/* Tunes to the strongest tone, among sightings that are about spacing symbols apart. */
void fl_carrier_acquire(fl_carrier *carrier, double spacing);

/* Fits the gain as stiffly as the sightings allow: a constant on a steady channel, a line in slow
 * fading, and ever shorter pieces of line in fast fading or phase noise. */
void fl_carrier_fit(fl_carrier *carrier);

/* The fitted gain's mean power. */
double fl_carrier_power(const fl_carrier *carrier);

/* Divide samples by the fitted carrier, or by a known gain for each. The symbols stay finite, and
 * small enough for any metric, however deep the fade. */
void fl_carrier_remove(const fl_carrier *carrier, const fl_cf32 *samples, size_t count,
                       fl_cf32 *symbols);
void fl_equalise(const fl_cf32 *samples, const fl_cf32 *gains, size_t count, fl_cf32 *symbols);
