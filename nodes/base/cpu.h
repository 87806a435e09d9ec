/* The choice of instruction set, made at run time. Plain C defines every kernel's result and the
 * vector versions give the same bits, so the choice changes nothing but the speed. */
#pragma once

#include "nodes/base/error.h"

/* Each level includes those before it. */
typedef enum {
    FL_SIMD_SCALAR,
    FL_SIMD_AVX2,
    FL_SIMD_AVX512, /* F, BW, DQ and VL */
} fl_simd;

/* Vector kernels stand inside `#ifdef FL_X86` and carry one of these attributes, so the rest of
 * the program stays baseline code. AVX-512 brings fused multiply-adds, which GCC 12 uses for a
 * complex product in plain C whatever the flags say: write those products with intrinsics. */
#ifdef __x86_64__
#define FL_X86
#define FL_AVX2 __attribute__((target("avx2")))
#define FL_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl")))
#endif

/* For plain C that a vector kernel calls, to have it compiled anew for that kernel's set. */
#define FL_INLINE static inline __attribute__((always_inline))

/* The best level that this CPU has, capped by the environment variable FADELINK_SIMD. Ask once,
 * when an object is created. */
fl_simd fl_cpu_simd(void);

/* Fails if FADELINK_SIMD names no level; fl_cpu_simd ignores such a value. */
bool fl_cpu_check_cap(fl_error *error);

/* As FADELINK_SIMD spells it. */
const char *fl_simd_name(fl_simd simd);
