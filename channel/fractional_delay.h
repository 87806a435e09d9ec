/* The filter that delays a signal by a fraction of a sample.
 *
 * It is all-pass, so a tap has its stated power whatever the signal's spectrum. A windowed sinc of
 * this length would lose 7% of a white signal, such as the link's own, at half a sample. Up to 0.4
 * of the sample rate the response is within 0.5% of a true delay's; its magnitude is within 0.3% of
 * 1 at every frequency. */
#pragma once

#include "nodes/base/time/taps.h"

/* The FL_TAP_LENGTH terms for a delay of FL_TAP_REACH + fraction, which is -1/2 to 1/2. */
void fl_fractional_delay(double fraction, float *response);
