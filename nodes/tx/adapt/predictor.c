#include "nodes/tx/adapt/predictor.h"

#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/tx/adapt/least_squares.h"

#define DB_PER_NEPER 8.685889638065036

/* How many frames each running figure remembers. */
#define WEIGHT_MEMORY 3000.0
#define ERROR_MEMORY 400.0
#define MOTION_MEMORY 64.0

/* A change from one frame to the next is a step if it is this many deviations of the usual one. */
#define STEP_DEVIATIONS 6.0

/* The ridge is worth this many examples of pure measurement noise. */
#define RIDGE_EXAMPLES 8.0

enum {
    PAST = 192,       /* frames that a prediction looks back over */
    RECENT = 4,       /* frames in the plain prediction, their mean */
    FARTHEST = 1024,  /* a longer delay is treated as this one */
    LONGEST_GAP = 16, /* frames without a measurement that the last one stands in for */
    SOLVE_EVERY = 32,
};

/* The stretches of the past, in frames ago. Their lengths grow about as a square root, which
 * follows fading better than doubling does. */
static const unsigned stretch_ends[FL_REGRESSORS] = {1,  2,  3,  4,  6,  9,  13,  18,  24,
                                                     31, 39, 48, 60, 76, 96, 128, PAST};

/* Two predictors compete, because a fit to too few independent examples can be worse than none. */
enum {
    PLAIN,
    FITTED,
    RIVALS,
};

/* A prediction, kept until the frame that it was about is measured. Amplitudes are over scale. */
typedef struct {
    double scale; /* the mean amplitude of the past; 0 if nothing is to be learnt from this one */
    fl_regressors inputs;
    double by[RIVALS];
} forecast;

struct fl_predictor {
    uint64_t frames;
    uint64_t since_step; /* frames of the past that count */
    unsigned gap;
    double amplitudes[PAST];
    double variance; /* of the latest amplitude */
    double motion;   /* the mean square change per frame beyond that, over scale squared */
    double scale;

    fl_least_squares fit;
    uint64_t examples;
    double errors[RIVALS]; /* mean squares, over scale squared */
    forecast forecasts[FARTHEST];
};

fl_predictor *fl_predictor_create(void)
{
    return fl_alloc(1, sizeof(fl_predictor));
}

void fl_predictor_destroy(fl_predictor *predictor)
{
    free(predictor);
}

static double square(double x)
{
    return x * x;
}

static double amplitude_ago(const fl_predictor *predictor, uint64_t frames)
{
    return predictor->amplitudes[(predictor->frames - 1 - frames) % PAST];
}

static bool is_step(fl_predictor *predictor, double amplitude, double variance)
{
    const double unit = square(predictor->scale);
    const double noise = (variance + predictor->variance) / unit;
    const double limit = square(STEP_DEVIATIONS) * (noise + fmax(predictor->motion, 0));
    const double change = square(amplitude - amplitude_ago(predictor, 0)) / unit;
    /* Steps count only up to the limit, so one is soon forgotten, but many raise it quickly. */
    predictor->motion += (fmin(change, limit) - noise - predictor->motion) / MOTION_MEMORY;
    return change > limit;
}

static void learn(fl_predictor *predictor, const forecast *made, double amplitude, double variance)
{
    const double outcome = amplitude / made->scale;
    const double noise = variance / square(made->scale);
    const double memory = fmin((double)++predictor->examples + RECENT, ERROR_MEMORY);
    for (int rival = 0; rival < RIVALS; rival++)
        predictor->errors[rival] +=
            (square(outcome - made->by[rival]) - noise - predictor->errors[rival]) / memory;
    fl_least_squares_add(&predictor->fit, &made->inputs, outcome - made->by[PLAIN]);
    if (predictor->examples % SOLVE_EVERY == 0)
        fl_least_squares_solve(&predictor->fit, RIDGE_EXAMPLES * variance / square(amplitude),
                               1 - SOLVE_EVERY / WEIGHT_MEMORY);
}

static forecast look_back(const fl_predictor *predictor)
{
    const unsigned known = predictor->since_step < PAST ? (unsigned)predictor->since_step : PAST;
    double totals[PAST + 1] = {0};
    for (unsigned ago = 0; ago < known; ago++)
        totals[ago + 1] = totals[ago] + amplitude_ago(predictor, ago);

    /* Before the last step, the channel is taken to have been at its mean since. */
    forecast made = {.scale = totals[known] / known};
    for (unsigned ago = known; ago < PAST; ago++)
        totals[ago + 1] = totals[ago] + made.scale;
    made.by[PLAIN] = totals[RECENT] / (RECENT * made.scale);
    for (unsigned i = 0, start = 0; i < FL_REGRESSORS; start = stretch_ends[i++])
        made.inputs.of[i] =
            (totals[stretch_ends[i]] - totals[start]) / ((stretch_ends[i] - start) * made.scale) -
            made.by[PLAIN];
    made.by[FITTED] = made.by[PLAIN] + fl_least_squares_apply(&predictor->fit, &made.inputs);
    return made;
}

fl_prediction fl_predictor_step(fl_predictor *predictor, fl_measurement measured, uint64_t ahead)
{
    ahead = ahead < FARTHEST ? ahead : FARTHEST;
    predictor->gap = isnan(measured.db) ? predictor->gap + 1 : 0;
    if (predictor->gap && (predictor->gap > LONGEST_GAP || !predictor->since_step)) {
        predictor->since_step = predictor->gap = 0;
        return (fl_prediction){(double)NAN, 0, 0};
    }

    const double amplitude =
        predictor->gap ? amplitude_ago(predictor, 0) : fl_db_to_amplitude(measured.db);
    if (!predictor->gap) {
        const double variance = square(amplitude * measured.deviation_db / DB_PER_NEPER);
        if (predictor->since_step && is_step(predictor, amplitude, variance))
            predictor->since_step = 0;
        const forecast *made = &predictor->forecasts[(predictor->frames - ahead) % FARTHEST];
        if (predictor->since_step >= ahead && made->scale > 0)
            learn(predictor, made, amplitude, variance);
        predictor->variance = variance;
    }
    predictor->amplitudes[predictor->frames++ % PAST] = amplitude;
    predictor->since_step++;

    const forecast made = look_back(predictor);
    predictor->scale = made.scale;
    forecast *kept = &predictor->forecasts[(predictor->frames - 1) % FARTHEST];
    *kept = made;
    kept->scale = measured.locked ? made.scale : 0;

    const int best = predictor->errors[FITTED] < predictor->errors[PLAIN] ? FITTED : PLAIN;
    const double predicted = fmax(made.by[best], made.by[PLAIN] / 10);
    /* Just after a step, the few measurements' own noise is not yet in the record of errors. */
    const double variance =
        fmax(predictor->errors[best], 0) +
        predictor->variance / (square(made.scale) * (double)predictor->since_step);
    return (fl_prediction){2 * fl_power_to_db(predicted * made.scale),
                           DB_PER_NEPER * sqrt(variance) / predicted, predictor->since_step};
}
