/* The filter that gives white noise a Doppler spectrum. Its time is counted in knots, four to a
 * cycle of the Doppler frequency, so one design serves every Doppler and every sample rate. */
#pragma once

#define FL_KNOTS_PER_CYCLE 4
#define FL_DOPPLER_REACH 320 /* taps on each side of the centre */

typedef struct {
    float taps[FL_DOPPLER_REACH + 1]; /* from the centre outward */
} fl_doppler_filter;

/* Jakes's spectrum. Noise of unit power, filtered and then joined by a quintic B-spline, has unit
 * power and, at a lag of t cycles, the autocorrelation J0(2 pi t) exp(-t^2 / (2 * 32^2)). */
void fl_doppler_filter_jakes(fl_doppler_filter *filter);

/* A Gaussian spectrum, of which the Doppler is two standard deviations, as in Watterson's model.
 * The autocorrelation is exp(-pi^2 t^2 / 2). */
void fl_doppler_filter_gaussian(fl_doppler_filter *filter);
