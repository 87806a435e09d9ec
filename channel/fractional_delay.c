#include "channel/fractional_delay.h"

#include "nodes/base/maths/maths.h"

#define BINS 128  /* up to half the sample rate */
#define EDGE 0.11 /* of the sample rate, on each side of that half */

/* The phase of a true delay, in turns for each sample, is the frequency itself. It jumps by 1 where
 * the spectrum wraps round, which is why a sinc never ends. A smooth step takes the jump's place.
 */
static double turns_per_sample(double frequency)
{
    const double t = fl_clamp((frequency - 0.5 + EDGE) / (2 * EDGE), 0, 1);
    return frequency - t * t * t * (10 - 15 * t + 6 * t * t);
}

/* The inverse Fourier transform of that phase, at unit magnitude. */
void fl_fractional_delay(double fraction, float *response)
{
    for (int k = -FL_TAP_REACH; k <= FL_TAP_REACH; k++) {
        double sum = 0;
        for (int bin = 0; bin < BINS; bin++) {
            const double frequency = (bin + 0.5) / (2 * BINS);
            sum += fl_cos_turns(k * frequency - fraction * turns_per_sample(frequency));
        }
        response[FL_TAP_REACH + k] = (float)(sum / BINS);
    }
}
