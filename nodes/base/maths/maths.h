/* Elementary functions that give the same bits on every CPU and C library, good to a few units in
 * the last place. Any value that feeds a run goes through these; of libm, only the exactly
 * rounded functions (sqrt, floor, rint, ldexp and their like) are safe. */
#pragma once

#include "nodes/base/maths/cf32.h"

#define FL_PI 3.14159265358979323846
#define FL_LN2 0.69314718055994530942

double fl_exp(double x);
double fl_log(double x);

/* Angles are in turns, which reduce to one period exactly. */
double fl_sin_turns(double turns);
double fl_cos_turns(double turns);
fl_cf32 fl_phasor(double turns);

/* The angle of z, from -1/2 to 1/2; 0 for the origin. */
double fl_angle_turns(fl_cf32 z);

double fl_db_to_power(double db);
double fl_db_to_amplitude(double db);
double fl_power_to_db(double power);

static inline double fl_clamp(double x, double low, double high)
{
    return x < low ? low : x > high ? high : x;
}

/* Unlike fminf and fmaxf, these are one instruction. Both give b if either value is NaN. */
static inline float fl_least(float a, float b)
{
    return a < b ? a : b;
}

static inline float fl_most(float a, float b)
{
    return a > b ? a : b;
}
