#include "nodes/modem/sync/blind.h"

#include <float.h>
#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/modem/sync/kernels.h"

#define OUTER_RADIUS 2.5F

/* The amplitude is known only to about 1%, so rings are never trusted more sharply than this. */
#define LEAST_NOISE 0.003

static fl_cf32 stripped(fl_cf32 direction, unsigned symmetry)
{
    for (unsigned power = 1; power < symmetry; power *= 2)
        direction = fl_cmul(direction, direction);
    return direction;
}

/* E[cos(M angle) | radius]. A point at radius p leaves a phase variance of noise / (2 radius p). */
static double ring_weight(const fl_constellation *constellation, double radius, double noise)
{
    const unsigned order = constellation->symmetry;
    double sum = 0;
    double likelihoods = DBL_MIN;
    for (unsigned label = 0; label < 1U << constellation->label_bits; label++) {
        const fl_cf32 point = constellation->points[label];
        const double p = sqrt((double)fl_cnorm(point));
        const double likelihood = fl_exp(-(radius - p) * (radius - p) / noise) / sqrt(p);
        const double coherence = fl_exp(-noise * order * order / (4 * radius * p));
        sum +=
            likelihood * coherence * (double)stripped(fl_cscale(point, (float)(1 / p)), order).re;
        likelihoods += likelihood;
    }
    return sum / likelihoods;
}

void fl_blind_init(fl_blind_detector *detector, const fl_constellation *constellation, double noise)
{
    detector->symmetry = constellation->symmetry;
    detector->constant_envelope = constellation->label_bits <= 3;
    detector->simd = constellation->simd;
    detector->noise = (float)noise;
    for (unsigned ring = 0; ring < FL_BLIND_RINGS; ring++)
        detector->weights[ring] =
            (float)ring_weight(constellation, (ring + 0.5) * (double)OUTER_RADIUS / FL_BLIND_RINGS,
                               fmax(noise, LEAST_NOISE));
}

float fl_blind_amplitude(const fl_blind_detector *detector, const fl_cf32 *samples, size_t count)
{
    double sums[2];
    fl_sync_kernels_for(detector->simd)->power_sums(samples, count, sums);
    const double second = sums[0] / (double)count;
    const double fourth = sums[1] / (double)count;
    /* The fourth moment tells PSK from noise. For QAM, which works only where noise is small, its
     * own scatter would be the greater error. */
    const double signal = detector->constant_envelope
                              ? sqrt(fmax(2 * second * second - fourth, second * second / 16))
                              : second / (1 + (double)detector->noise / 2);
    return (float)sqrt(signal) + FLT_MIN;
}

static void sight(fl_carrier *carrier, const fl_blind_detector *detector, const fl_cf32 *samples,
                  float rings_per_unit)
{
    for (size_t first = 0; first < carrier->count; first += FL_SIGHTING_BATCH) {
        const size_t left = carrier->count - first;
        const size_t blocks = left < FL_SIGHTING_BATCH ? left : FL_SIGHTING_BATCH;
        fl_sighting sums[FL_SIGHTING_BATCH];
        fl_sync_kernels_for(detector->simd)
            ->sum_blind(detector, rings_per_unit, samples + first * FL_BLIND_BLOCK,
                        blocks * FL_BLIND_BLOCK, sums);
        for (size_t i = 0; i < blocks; i++) {
            sums[i].time = (float)((first + i) * FL_BLIND_BLOCK) + (FL_BLIND_BLOCK - 1) / 2.0F;
            carrier->sightings[first + i] = sums[i];
        }
    }
}

void fl_blind_carrier(fl_carrier *carrier, const fl_blind_detector *detector,
                      const fl_cf32 *samples, size_t count)
{
    const float amplitude = fl_blind_amplitude(detector, samples, count);
    fl_carrier_begin(carrier, count / FL_BLIND_BLOCK);
    sight(carrier, detector, samples, FL_BLIND_RINGS / OUTER_RADIUS / amplitude);
    fl_carrier_acquire(carrier, FL_BLIND_BLOCK);
    fl_carrier_fit(carrier);

    /* That was the carrier's M-th power. Take the root that moves least from sighting to sighting.
     */
    carrier->frequency /= detector->symmetry;
    fl_cf32 before = {1, 0};
    double turns = 0;
    for (size_t block = 0; block < carrier->count; block++) {
        turns += fl_angle_turns(fl_cmul_conj(carrier->fitted[block], before));
        before = carrier->fitted[block];
        carrier->fitted[block] = fl_cscale(fl_phasor(turns / detector->symmetry), amplitude);
    }
}
