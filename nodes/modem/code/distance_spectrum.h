/* How strong a rate-1/2 code is once some of its bits go unheard, whether punctured or stolen. */
#pragma once

#include "nodes/modem/code/trellis.h"

enum {
    FL_SPECTRUM_WEIGHTS = 16,
};

typedef struct {
    double events[FL_SPECTRUM_WEIGHTS]; /* error events per trellis step, by Hamming weight */
} fl_distance_spectrum;

/* heard[] is a mask on each step's label, and repeats. Returns false if the code is catastrophic:
 * if a wrong path can go on for ever, or rejoin the right one, at no distance from it. */
bool fl_distance_spectrum_of(const fl_trellis *trellis, const uint8_t *heard, size_t period,
                             fl_distance_spectrum *spectrum);

unsigned fl_free_distance(const fl_distance_spectrum *spectrum);

/* The SNR per sent bit at which the union bound on error events per step has this value. */
double fl_union_bound_snr_db(const fl_distance_spectrum *spectrum, double event_rate);
