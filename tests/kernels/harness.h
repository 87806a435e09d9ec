/* Runs a trial with plain C and with each vector version that this CPU has, and compares all the
 * memory that it could reach. It does so at every short length and alignment and at some long ones,
 * on ordinary inputs and on extreme ones. */
#pragma once

#include <float.h>
#include <string.h>

#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "tests/support/check.h"

#define SHORT_LENGTHS 132
#define ROOM 2400

typedef enum {
    ORDINARY, /* Gaussian samples and random bytes */
    EXTREME,  /* the edges of a float's range among the samples, and bytes of 0 and 255 */
    WILD,     /* infinities and NaN among the samples, and bytes that are nearly all 0 */
    INPUT_KINDS,
} input_kind;

/* Any array may be an input or an output. */
typedef struct {
    fl_cf32 out[ROOM], in[ROOM];
    float reals[ROOM];
    double totals[2];
    uint8_t bytes[8 * ROOM], results[8 * ROOM];
    uint32_t words[ROOM];
    uint64_t longs[2];
} arena;

typedef struct {
    fl_simd simd;
    size_t count;
    size_t shift; /* from 0 to 7, to move the arrays and to vary anything else */
} trial_case;

typedef void trial(arena *a, trial_case c);

static inline void prepare(arena *a, uint64_t seed, input_kind kind)
{
    static const float edges[] = {0,  -0.F,    FLT_TRUE_MIN, FLT_MIN,  1e18F,     -1e18F, 1,
                                  -1, FLT_MAX, -FLT_MAX,     INFINITY, -INFINITY, NAN,    -NAN};
    const fl_random random = {seed, FL_STREAM_CALIBRATION};
    fl_random_bytes(random, 0, (uint8_t *)a, sizeof *a);
    fl_random_gaussian(random, ROOM, a->out, ROOM);
    fl_random_gaussian(random, 2 * ROOM, a->in, ROOM);
    memcpy(a->reals, a->out, sizeof a->reals);
    a->totals[0] = a->totals[1] = 0;
    if (kind == ORDINARY)
        return;
    const size_t choices = kind == WILD ? FL_COUNT(edges) : 8;
    for (size_t i = seed % 7; i < ROOM; i += 1 + a->words[i] % 13) {
        a->in[i] = (fl_cf32){edges[a->results[i] % choices], edges[a->bytes[i] % choices]};
        a->words[i] = (a->words[i] << 29) - a->results[i] % 2;
    }
    for (size_t i = 0; i < sizeof a->bytes; i++)
        a->bytes[i] = a->bytes[i] < (kind == WILD ? 250 : 64) ? 0 : UINT8_MAX;
}

/* Which NaN comes of two is left to the order of the operands, and no run ever holds one. */
static inline void level_nans(arena *a)
{
    for (size_t i = 0; i < ROOM; i++) {
        float *const values[] = {&a->out[i].re, &a->out[i].im, &a->reals[i]};
        for (size_t k = 0; k < FL_COUNT(values); k++)
            *values[k] = isnan(*values[k]) ? NAN : *values[k];
    }
    for (size_t i = 0; i < FL_COUNT(a->totals); i++)
        a->totals[i] = isnan(a->totals[i]) ? (double)NAN : a->totals[i];
}

static inline void compare_case(trial *run, const arena *given, trial_case c, input_kind kind)
{
    static arena versions[FL_SIMD_AVX512 + 1];
    for (c.simd = FL_SIMD_SCALAR; c.simd <= fl_cpu_simd(); c.simd++) {
        arena *a = memcpy(&versions[c.simd], given, sizeof *given);
        run(a, c);
        level_nans(a);
        if (memcmp((uint8_t *)a, (uint8_t *)versions, sizeof *a) != 0)
            fail_msg("%s differs from plain C: count %zu, shift %zu, input kind %d",
                     fl_simd_name(c.simd), c.count, c.shift, kind);
    }
}

static inline void compare(void **state)
{
    static const size_t long_lengths[] = {255, 256, 513, 577, 1151, 1926, 2311};
    static arena given;
    if (fl_cpu_simd() == FL_SIMD_SCALAR)
        skip();
    trial *run = *(trial **)*state;
    for (size_t i = 0; i < SHORT_LENGTHS + FL_COUNT(long_lengths); i++) {
        const size_t count = i < SHORT_LENGTHS ? i : long_lengths[i - SHORT_LENGTHS];
        for (input_kind kind = ORDINARY; kind < INPUT_KINDS; kind++) {
            prepare(&given, INPUT_KINDS * i + kind, kind);
            for (size_t shift = 0; shift < 8; shift++)
                compare_case(run, &given, (trial_case){.count = count, .shift = shift}, kind);
        }
    }
}

/* A row for cmocka's table. */
#define KERNEL(name)                                                                               \
    {                                                                                              \
#name, compare, NULL, NULL, &(trial *)                                                     \
        {                                                                                          \
            name                                                                                   \
        }                                                                                          \
    }

static inline size_t at_most(size_t count, size_t most)
{
    return count < most ? count : most;
}
