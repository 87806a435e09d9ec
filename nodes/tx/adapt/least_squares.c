#include "nodes/tx/adapt/least_squares.h"

#include <math.h>

void fl_least_squares_add(fl_least_squares *restrict fit, const fl_regressors *restrict inputs,
                          double target)
{
    for (int row = 0; row < FL_REGRESSORS; row++) {
        for (int column = 0; column <= row; column++)
            fit->products[row][column] += inputs->of[row] * inputs->of[column];
        fit->targets[row] += inputs->of[row] * target;
    }
}

void fl_least_squares_solve(fl_least_squares *fit, double ridge, double kept)
{
    /* Cholesky's factor, with the forward substitution row by row. No pivot of a semidefinite
     * matrix plus the ridge is less than the ridge, but for rounding. */
    double factor[FL_REGRESSORS][FL_REGRESSORS];
    double *x = fit->weights;
    for (int row = 0; row < FL_REGRESSORS; row++) {
        x[row] = fit->targets[row];
        fit->targets[row] *= kept;
        for (int column = 0; column <= row; column++) {
            double rest = fit->products[row][column];
            fit->products[row][column] *= kept;
            for (int k = 0; k < column; k++)
                rest -= factor[row][k] * factor[column][k];
            factor[row][column] =
                column < row ? rest / factor[column][column] : sqrt(fmax(rest, 0) + ridge);
        }
        for (int column = 0; column < row; column++)
            x[row] -= factor[row][column] * x[column];
        x[row] /= factor[row][row];
    }
    for (int row = FL_REGRESSORS - 1; row >= 0; row--) {
        for (int later = row + 1; later < FL_REGRESSORS; later++)
            x[row] -= factor[later][row] * x[later];
        x[row] /= factor[row][row];
    }
}

double fl_least_squares_apply(const fl_least_squares *fit, const fl_regressors *inputs)
{
    double sum = 0;
    for (int i = 0; i < FL_REGRESSORS; i++)
        sum += fit->weights[i] * inputs->of[i];
    return sum;
}
