/* Single-precision functions for work on every sample, good to about one part in 10^7. They have no
 * branches or tables, so loops over them vectorise, and give the same bits on every CPU. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "nodes/base/cpu.h"
#include "nodes/base/maths/cf32.h"
#include "nodes/base/maths/maths.h"

#define FL_MANTISSA_BITS 23

FL_INLINE uint32_t fl_float_bits(float x)
{
    uint32_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

FL_INLINE float fl_bits_float(uint32_t bits)
{
    float x = 0;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* The natural logarithm of a positive, normal number. */
FL_INLINE float fl_fast_log(float x)
{
    /* With x = m 2^twos and m within a factor sqrt(2) of 1, ln m = 2 artanh((m - 1) / (m + 1)). */
    const uint32_t bits = fl_float_bits(x);
    const int32_t twos = (int32_t)(bits - fl_float_bits(0.70710678F)) >> FL_MANTISSA_BITS;
    const float m = fl_bits_float(bits - ((uint32_t)twos << FL_MANTISSA_BITS));
    const float t = (m - 1) / (m + 1);
    const float t2 = t * t;
    return (float)twos * (float)FL_LN2 + t * (2 + t2 * (2.F / 3 + t2 * (2.F / 5 + t2 * (2.F / 7))));
}

/* 2^x, for x from -126 to 126. */
FL_INLINE float fl_fast_exp2(double x)
{
    const int32_t biased_twos = (int32_t)(x + 127.5);
    const float r = (float)((x - (biased_twos - 127)) * FL_LN2);
    const float tail = 1.F / 24 + r * (1.F / 120 + r * (1.F / 720 + r * (1.F / 5040)));
    const float series = 1 + r * (1 + r * (1.F / 2 + r * (1.F / 6 + r * tail)));
    return series * fl_bits_float((uint32_t)biased_twos << FL_MANTISSA_BITS);
}

/* The point of the unit circle at an angle counted in 2^-32 of a turn. */
FL_INLINE fl_cf32 fl_fast_phasor(uint32_t phase)
{
    /* Taylor series about the nearest quarter turn, which is at most pi/4 away. */
    const float x = (float)(int32_t)(phase << 2) * (float)(2 * FL_PI * 0x1p-34);
    const float x2 = x * x;
    const float sine =
        x + x * x2 * (-1.F / 6 + x2 * (1.F / 120 + x2 * (-1.F / 5040 + x2 * (1.F / 362880))));
    const float cosine =
        1 + x2 * (-1.F / 2 + x2 * (1.F / 24 + x2 * (-1.F / 720 + x2 * (1.F / 40320))));

    /* The top two bits now count the quarter turns, which swap the parts and flip their signs. */
    const uint32_t half = 1U << 31;
    const uint32_t quarter = 1U << 30;
    const uint32_t rounded = phase + quarter / 2;
    const float re = rounded & quarter ? sine : cosine;
    const float im = rounded & quarter ? cosine : sine;
    return (fl_cf32){fl_bits_float(fl_float_bits(re) ^ ((rounded + quarter) & half)),
                     fl_bits_float(fl_float_bits(im) ^ (rounded & half))};
}
