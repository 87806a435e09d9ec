/* Predicts the channel across the feedback delay, and keeps count of how wrong it has been.
 *
 * The prediction is linear in the channel's amplitude, in which fading is most nearly a
 * band-limited Gaussian process. Its inputs are means over ever longer stretches of the past, and
 * its weights are the least-squares fit to the run so far. So it turns into a long average on a
 * steady channel, a trend on a ramp and a resonator in fading. A sudden step makes it forget the
 * past, but not the weights. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct fl_predictor fl_predictor;

fl_predictor *fl_predictor_create(void);
void fl_predictor_destroy(fl_predictor *predictor);

/* One frame's measurement of the channel. */
typedef struct {
    double db;           /* NaN if there is none */
    double deviation_db; /* of the measurement itself */
    bool locked;
} fl_measurement;

typedef struct {
    double db; /* NaN if nothing is known */
    double deviation_db;
    uint64_t frames; /* measured since the last step */
} fl_prediction;

/* Takes the next frame's measurement, and predicts the frame so many after that one. */
fl_prediction fl_predictor_step(fl_predictor *predictor, fl_measurement measured, uint64_t ahead);
