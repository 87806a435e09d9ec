#include "nodes/base/cpu.h"

#include <stdlib.h>
#include <string.h>

#define CAP_VARIABLE "FADELINK_SIMD"

const char *fl_simd_name(fl_simd simd)
{
    static const char *const names[] = {"scalar", "avx2", "avx512"};
    return names[simd];
}

static fl_simd supported(void)
{
#ifdef FL_X86
    if (!__builtin_cpu_supports("bmi2"))
        return FL_SIMD_SCALAR;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return FL_SIMD_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return FL_SIMD_AVX2;
#endif
    return FL_SIMD_SCALAR;
}

/* No name, an empty one and an unknown one all leave the highest level. */
static bool parse_cap(const char *name, fl_simd *cap)
{
    *cap = FL_SIMD_AVX512;
    if (!name || !*name)
        return true;
    for (fl_simd simd = FL_SIMD_SCALAR; simd <= FL_SIMD_AVX512; simd++) {
        if (strcmp(name, fl_simd_name(simd)) == 0) {
            *cap = simd;
            return true;
        }
    }
    return false;
}

fl_simd fl_cpu_simd(void)
{
    const fl_simd best = supported();
    fl_simd cap = best;
    parse_cap(getenv(CAP_VARIABLE), &cap);
    return cap < best ? cap : best;
}

bool fl_cpu_check_cap(fl_error *error)
{
    const char *name = getenv(CAP_VARIABLE);
    fl_simd cap = FL_SIMD_SCALAR;
    return parse_cap(name, &cap) ||
           fl_fail(error, FL_BAD_INPUT, CAP_VARIABLE " is '%s': use scalar, avx2 or avx512", name);
}
