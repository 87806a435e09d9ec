/* A complex baseband sample. C's own complex type is avoided because its products take a slow
 * path for infinities and leave the order of operations to the compiler. */
#pragma once

typedef struct {
    float re, im;
} fl_cf32;

/* Where fused multiply-adds exist, GCC 12 uses them for a complex product whatever the flags say,
 * and the result then depends on the CPU. A barrier hides the pattern from it. */
#if defined(__GNUC__) && __GNUC__ >= 12 && defined(__FP_FAST_FMAF)
#define FL_ROUNDED(product) __builtin_assoc_barrier(product)
#else
#define FL_ROUNDED(product) (product)
#endif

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
    return (fl_cf32){FL_ROUNDED(a.re * b.re) - FL_ROUNDED(a.im * b.im),
                     FL_ROUNDED(a.re * b.im) + FL_ROUNDED(a.im * b.re)};
}

/* a times the conjugate of b. */
static inline fl_cf32 fl_cmul_conj(fl_cf32 a, fl_cf32 b)
{
    return (fl_cf32){FL_ROUNDED(a.re * b.re) + FL_ROUNDED(a.im * b.im),
                     FL_ROUNDED(a.im * b.re) - FL_ROUNDED(a.re * b.im)};
}

/* The squared magnitude. */
static inline float fl_cnorm(fl_cf32 a)
{
    return a.re * a.re + a.im * a.im;
}
