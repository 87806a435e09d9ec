/* The choice of instruction set, made at run time. Plain C defines every kernel's result and the
 * vector versions give the same bits, so the choice changes nothing but the speed. */
#pragma once

#include "nodes/base/error.h"

/* Each level includes those before it. */
typedef enum {
    FL_SIMD_SCALAR,
    FL_SIMD_AVX2,   /* with BMI2 */
    FL_SIMD_AVX512, /* F, BW, DQ and VL */
} fl_simd;

#ifdef __x86_64__
#define FL_X86
#endif

/* Kernels come in tables, one for each level. A file that meson lists under `kernels` is compiled
 * once for each, and names its table FL_KERNELS(type). FL_DECLARE_KERNELS(type) declares all those
 * tables, and type_for(simd), which picks one. */
#if defined(FL_FOR_AVX512)
#define FL_KERNELS(type) type##_avx512
#elif defined(FL_FOR_AVX2)
#define FL_KERNELS(type) type##_avx2
#else
#define FL_KERNELS(type) type##_scalar
#endif

#ifdef FL_X86
#define FL_PICK(simd, name)                                                                        \
    ((simd) == FL_SIMD_AVX512 ? &name##_avx512                                                     \
     : (simd) == FL_SIMD_AVX2 ? &name##_avx2                                                       \
                              : &name##_scalar)
#else
#define FL_PICK(simd, name) ((void)(simd), &name##_scalar)
#endif

#define FL_DECLARE_KERNELS(type)                                                                   \
    extern const type type##_scalar, type##_avx2, type##_avx512;                                   \
    static inline const type *type##_for(fl_simd simd)                                             \
    {                                                                                              \
        return FL_PICK(simd, type);                                                                \
    }

/* A kernel in intrinsics stands inside `#ifdef FL_X86` and carries one of these attributes, so the
 * rest of the program stays baseline code. */
#define FL_AVX2 __attribute__((target("avx2,bmi2")))
#define FL_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,bmi2")))

/* For plain C that a vector kernel calls, to have it compiled anew for that kernel's set. */
#define FL_INLINE static inline __attribute__((always_inline))

/* Before a short loop of constant length, so that the loop around it can be vectorised. */
#define FL_UNROLL _Pragma("GCC unroll 16")

/* The best level that this CPU has, capped by the environment variable FADELINK_SIMD. Ask once,
 * when an object is created. */
fl_simd fl_cpu_simd(void);

/* Fails if FADELINK_SIMD names no level; fl_cpu_simd ignores such a value. */
bool fl_cpu_check_cap(fl_error *error);

/* As FADELINK_SIMD spells it. */
const char *fl_simd_name(fl_simd simd);
