/* The carrier from the data symbols alone, up to the constellation's symmetry.
 *
 * Raising a symbol's direction to the power of that symmetry strips the data from it. Each is
 * weighted by how that power comes out, on average, for a sample of its radius: positive on some
 * rings of a QAM constellation, negative on others, and near zero where noise swamps it. */
#pragma once

#include <stdbool.h>

#include "nodes/modem/map/constellation.h"
#include "nodes/modem/sync/carrier.h"

enum {
    FL_BLIND_BLOCK = 16, /* symbols to a sighting: 8PSK then pulls in from 0.39% of the rate */
    FL_BLIND_RINGS = 128,
};

typedef struct {
    unsigned symmetry;
    bool constant_envelope;
    fl_simd simd;
    float noise;
    float weights[FL_BLIND_RINGS];
} fl_blind_detector;

/* Tuned for this noise power, the most that the constellation will be decoded in. */
void fl_blind_init(fl_blind_detector *detector, const fl_constellation *constellation,
                   double noise);

/* The magnitude of the channel's gain, from the samples' power. */
float fl_blind_amplitude(const fl_blind_detector *detector, const fl_cf32 *samples, size_t count);

void fl_blind_carrier(fl_carrier *carrier, const fl_blind_detector *detector,
                      const fl_cf32 *samples, size_t count);
