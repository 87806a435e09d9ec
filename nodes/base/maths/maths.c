#include "nodes/base/maths/maths.h"

#include <math.h>
#include <stddef.h>

#include "nodes/base/memory.h"

#define NEPERS_PER_DB 0.23025850929940456840 /* ln(10) / 10 */

/* The first part ends in enough zero bits that its product with any exponent is exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

/* 1 / n! */
static const double inverse_factorial[] = {
    1.0,
    1.0,
    1.0 / 2,
    1.0 / 6,
    1.0 / 24,
    1.0 / 120,
    1.0 / 720,
    1.0 / 5040,
    1.0 / 40320,
    1.0 / 362880,
    1.0 / 3628800,
    1.0 / 39916800,
    1.0 / 479001600,
    1.0 / 6227020800,
    1.0 / 87178291200,
    1.0 / 1307674368000,
    1.0 / 20922789888000,
};

/* 1 / (2n + 1) */
static const double inverse_odd[] = {1.0,      1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9, 1.0 / 11,
                                     1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21};

/* Horner's rule on every stride-th coefficient. */
static double polynomial(const double *coefficients, size_t terms, size_t stride, double x)
{
    double sum = 0;
    while (terms--)
        sum = sum * x + coefficients[terms * stride];
    return sum;
}

double fl_exp(double x)
{
    if (isnan(x))
        return x;
    x = fl_clamp(x, -800, 800); /* beyond these, ldexp gives zero and infinity anyway */
    const double twos = rint(x / FL_LN2);
    const double rest = x - twos * LN2_HIGH - twos * LN2_LOW;
    return ldexp(polynomial(inverse_factorial, 14, 1, rest), (int)twos);
}

double fl_log(double x)
{
    if (x == 0)
        return -HUGE_VAL;
    if (x < 0)
        return (double)NAN;
    if (!isfinite(x))
        return x;
    int twos = 0;
    double mantissa = frexp(x, &twos);
    if (mantissa < M_SQRT1_2) {
        mantissa *= 2;
        twos--;
    }
    /* ln m = 2 artanh((m - 1) / (m + 1)), and here the argument is below 0.172. */
    const double t = (mantissa - 1) / (mantissa + 1);
    const double series = 2 * t * polynomial(inverse_odd, FL_COUNT(inverse_odd), 1, t * t);
    return twos * LN2_HIGH + (series + twos * LN2_LOW);
}

/* The sine of an angle, after adding some quarter turns to it. */
static double sine(double turns, int added_quarters)
{
    const double fraction = turns - rint(turns);
    const double quarters = rint(4 * fraction);
    const double x = 2 * FL_PI * (fraction - quarters / 4);
    const int quadrant = ((int)quarters + added_quarters + 4) % 4;
    const double value = quadrant % 2 ? polynomial(inverse_factorial, 9, 2, -x * x)
                                      : x * polynomial(inverse_factorial + 1, 8, 2, -x * x);
    return quadrant < 2 ? value : 0 - value;
}

double fl_sin_turns(double turns)
{
    return sine(turns, 0);
}

double fl_cos_turns(double turns)
{
    return sine(turns, 1);
}

fl_cf32 fl_phasor(double turns)
{
    return (fl_cf32){(float)fl_cos_turns(turns), (float)fl_sin_turns(turns)};
}

double fl_angle_turns(fl_cf32 z)
{
    const double x = fabs((double)z.re);
    const double y = fabs((double)z.im);
    if (x == 0 && y == 0)
        return 0;
    /* Fold into the first octant, then halve the angle twice so that the series is short. */
    double t = x < y ? x / y : y / x;
    t /= 1 + sqrt(1 + t * t);
    t /= 1 + sqrt(1 + t * t);
    double turns = 2 / FL_PI * t * polynomial(inverse_odd, FL_COUNT(inverse_odd), 1, -t * t);
    if (x < y)
        turns = 0.25 - turns;
    if (z.re < 0)
        turns = 0.5 - turns;
    return z.im < 0 ? -turns : turns;
}

double fl_db_to_power(double db)
{
    return fl_exp(db * NEPERS_PER_DB);
}

double fl_db_to_amplitude(double db)
{
    return fl_db_to_power(db / 2);
}

double fl_power_to_db(double power)
{
    return fl_log(power) / NEPERS_PER_DB;
}
