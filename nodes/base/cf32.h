/* A complex baseband sample. C's own complex type is avoided because its products take a slow
 * path for infinities and leave the order of operations to the compiler. */
#pragma once

typedef struct {
    float re, im;
} fl_cf32;

static inline fl_cf32 fl_cadd(fl_cf32 a, fl_cf32 b)
{
    return (fl_cf32){a.re + b.re, a.im + b.im};
}

static inline fl_cf32 fl_csub(fl_cf32 a, fl_cf32 b)
{
    return (fl_cf32){a.re - b.re, a.im - b.im};
}

static inline fl_cf32 fl_cscale(fl_cf32 a, float factor)
{
    return (fl_cf32){a.re * factor, a.im * factor};
}

static inline fl_cf32 fl_cmul(fl_cf32 a, fl_cf32 b)
{
    return (fl_cf32){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* a times the conjugate of b. */
static inline fl_cf32 fl_cmul_conj(fl_cf32 a, fl_cf32 b)
{
    return (fl_cf32){a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

/* The squared magnitude. */
static inline float fl_cnorm(fl_cf32 a)
{
    return a.re * a.re + a.im * a.im;
}
