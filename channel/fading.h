/* Flat fading: h = sqrt(1 - s) + sqrt(s) x, where x is the scattered process and s its share of the
 * power: 0 for none, 1 for Rayleigh and 1 / (1 + K) for Rician. So E|h|^2 is always 1. */
#pragma once

#include "channel/kernels.h"

typedef struct fl_fading fl_fading;

typedef struct {
    fl_segment rayleigh_weight, rician_weight, k_factor_db, doppler_hz;
    Fadelink__Spectrum spectrum;
} fl_fading_settings;

/* Paths with different numbers fade independently. */
fl_fading *fl_fading_create(fl_simd simd, uint64_t seed, unsigned path, double sample_rate_hz);
void fl_fading_destroy(fl_fading *fading);

void fl_fading_set(fl_fading *fading, fl_fading_settings settings);

/* The gains of the next span, which last until the next call, or NULL if there is no fading. */
const fl_cf32 *fl_fading_next(fl_fading *fading, fl_sample_span span);
