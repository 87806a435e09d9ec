/* The carrier's phase: the sum of the frequency offset's drift, the oscillator's random walk and
 * the jumps. Drift and walk are integers, so they are as exact after a year as after a second. */
#pragma once

#include "channel/kernels.h"

typedef struct fl_oscillator fl_oscillator;

typedef struct {
    fl_segment offset_hz, linewidth_hz, jumps_deg;
} fl_oscillator_settings;

fl_oscillator *fl_oscillator_create(fl_simd simd, uint64_t seed, double sample_rate_hz);
void fl_oscillator_destroy(fl_oscillator *oscillator);

/* Returns the part of the rotation that is constant under these settings. */
fl_cf32 fl_oscillator_set(fl_oscillator *oscillator, fl_oscillator_settings settings);

/* The rest of the rotation over the next span, which lasts until the next call, or NULL if the
 * phase stands still. */
const fl_cf32 *fl_oscillator_next(fl_oscillator *oscillator, fl_sample_span span);
