/* Least squares over a stream of examples that are slowly forgotten. */
#pragma once

enum {
    FL_REGRESSORS = 17,
};

typedef struct {
    double of[FL_REGRESSORS];
} fl_regressors;

/* It starts zeroed. */
typedef struct {
    double products[FL_REGRESSORS][FL_REGRESSORS]; /* the lower triangle */
    double targets[FL_REGRESSORS];
    double weights[FL_REGRESSORS];
} fl_least_squares;

void fl_least_squares_add(fl_least_squares *fit, const fl_regressors *inputs, double target);

/* Solves for the weights, pulled toward zero by the ridge, which must be positive. Then keeps only
 * this share of all the examples so far. */
void fl_least_squares_solve(fl_least_squares *fit, double ridge, double kept);

double fl_least_squares_apply(const fl_least_squares *fit, const fl_regressors *inputs);
