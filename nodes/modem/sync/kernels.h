/* Private to synchronisation: its loops over every symbol or sighting, in a table for each
 * instruction set. No array needs any alignment, and none may overlap another. */
#pragma once

#include "nodes/modem/frame.h"
#include "nodes/modem/sync/blind.h"
#include "nodes/modem/sync/decisions.h"

enum {
    FL_MATCH_BATCH = 64,    /* the most places that one call tries */
    FL_SIGHTING_BATCH = 16, /* the blocks that one call sums */
};

/* Complex values with their parts kept apart, which spares vector code its shuffles. */
typedef struct {
    float *re, *im;
} fl_planes;

typedef struct {
    /* At each of some consecutive places, the share of the energy that the unique word explains. */
    void (*match)(const fl_cf32 *word, const fl_cf32 *samples, size_t places, float *matches);

    /* One stage of Pease's FFT: the sum and the twiddled difference of inputs i and i + half become
     * outputs 2i and 2i + 1. */
    void (*butterflies)(fl_planes in, fl_planes twiddles, size_t half, fl_planes out);

    /* Takes a frequency, in turns per symbol, out of the sightings. */
    void (*tune)(fl_sighting *sightings, size_t count, double frequency);

    /* Fits the gain mean + slope (t - centre), and returns the weighted squared distance to it. */
    double (*follow_line)(const fl_sighting *sightings, size_t count, fl_cf32 mean, fl_cf32 slope,
                          float centre, fl_cf32 *fitted);

    /* As fl_carrier_remove and fl_equalise. */
    void (*remove)(const fl_carrier *carrier, const fl_cf32 *samples, size_t count,
                   fl_cf32 *symbols);
    void (*equalise)(const fl_cf32 *samples, const fl_cf32 *gains, size_t count, fl_cf32 *symbols);

    /* The sums of the samples' powers and of their squares. */
    void (*power_sums)(const fl_cf32 *samples, size_t count, double sums[2]);

    /* These two set the gain and the weight of FL_SIGHTING_BATCH sightings to sums over a block
     * each, taking symbols beyond the count as zero. The first sums each symbol times its point's
     * conjugate, and the points' energies; the second sums what the detector makes of each. */
    void (*sum_decisions)(const fl_cf32 *symbols, const fl_cf32 *points, size_t count,
                          fl_sighting *sums);
    void (*sum_blind)(const fl_blind_detector *detector, float rings_per_unit,
                      const fl_cf32 *samples, size_t count, fl_sighting *sums);
} fl_sync_kernels;

FL_DECLARE_KERNELS(fl_sync_kernels)
