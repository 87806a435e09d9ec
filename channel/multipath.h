/* A tapped delay line: the sum of copies of the signal, each with its own delay, its own share of
 * unit power and its own fading. It takes the place of flat fading. */
#pragma once

#include "channel/fading.h"

typedef struct fl_multipath fl_multipath;

/* The scenario has at least one tap. Each comes out later than its own delay by the lead of
 * fl_tap_spread_of, which keeps the interpolation causal. */
fl_multipath *fl_multipath_create(fl_simd simd, const fl_scenario *scenario);
void fl_multipath_destroy(fl_multipath *multipath);

/* The echoes are all the taps but the main one. A gain of minus infinity silences them. */
void fl_multipath_set(fl_multipath *multipath, fl_fading_settings fading, fl_segment echo_gain_db);

/* The impulse response at each sample of a span, in brief. It lasts until the next call. */
typedef struct {
    const fl_cf32 *cursor; /* its term at the main tap's nearest sample */
    const fl_cf32 *norm;   /* the root of its energy, which is what a white signal gains */
} fl_response;

/* Passes the next span through, in place. */
fl_response fl_multipath_pass(fl_multipath *multipath, fl_sample_span span, fl_cf32 *samples);
