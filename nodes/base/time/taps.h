/* Where the channel's taps fall in time, which the channel and the frame timing must agree on. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "proto/messages.h"

/* A delay that is no whole number of samples is interpolated from this many on each side. */
#define FL_TAP_REACH 12
#define FL_TAP_LENGTH (2 * FL_TAP_REACH + 1)

typedef struct {
    uint64_t nearest; /* sample */
    double fraction;  /* from there, -1/2 to 1/2; exactly 0 if no interpolation is needed */
} fl_tap_place;

fl_tap_place fl_tap_place_of(const fl_link *link, const fl_tap *tap);

/* In samples after the arrival of a tap that has no delay. All is 0 if there are no taps. */
typedef struct {
    size_t main_tap;      /* the strongest, and the first of equals */
    uint64_t main;        /* its nearest sample */
    uint64_t first, last; /* the whole samples that enclose all the delays */
    uint64_t lead;        /* how long before that arrival the interpolation needs its input */
} fl_tap_spread;

fl_tap_spread fl_tap_spread_of(const fl_scenario *scenario);
