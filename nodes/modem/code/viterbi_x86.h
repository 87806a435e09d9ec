/* Private to the Viterbi decoder: its vector versions. A vector holds the 16-bit metrics of
 * neighbouring states, and byte shuffles pick each branch's cost from the step's eight. */
#pragma once

#include "nodes/modem/code/viterbi.h"

#ifdef FL_X86
#include <immintrin.h>

/* The least metric is subtracted once in so many steps. Metrics start under 2^12, so they stay
 * under 2^12 + 48 * FL_MAX_COST < 2^14, which leaves two bits for a branch's number. */
#define FL_STEPS_PER_SUBTRACTION 48

typedef uint64_t fl_forward(const fl_trellis *trellis, fl_metrics *metrics, const fl_costs *costs,
                            size_t steps, uint8_t *decisions);
typedef unsigned fl_trace_back(const fl_trellis *trellis, const uint8_t *decisions, size_t steps,
                               unsigned state, fl_path path);

/* 4 or 8 states. A decision is a byte: the input above eight times the state before. */
fl_forward fl_forward_small_avx2;
fl_trace_back fl_trace_back_small;

/* The 64 states of a shift register, where states 2s and 2s + 1 lead to s and s + 32. A decision
 * is a bit. */
fl_forward fl_forward_k7_avx2, fl_forward_k7_avx512;
fl_trace_back fl_trace_back_k7;

/* 16 to 64 states, with the plain version's decisions. */
fl_forward fl_forward_large_avx2, fl_forward_large_avx512;

FL_INLINE size_t fl_next_subtraction(size_t step, size_t steps)
{
    return steps - step < FL_STEPS_PER_SUBTRACTION ? steps : step + FL_STEPS_PER_SUBTRACTION;
}

FL_INLINE long long fl_costs_word(const fl_costs *costs)
{
    long long word = 0;
    memcpy(&word, costs, sizeof word);
    return word;
}

FL_AVX2 FL_INLINE uint16_t fl_least_of_8(__m128i metrics)
{
    return (uint16_t)_mm_cvtsi128_si32(_mm_minpos_epu16(metrics));
}

FL_AVX2 FL_INLINE uint16_t fl_least_of_16(__m256i metrics)
{
    return fl_least_of_8(
        _mm_min_epu16(_mm256_castsi256_si128(metrics), _mm256_extracti128_si256(metrics, 1)));
}
#endif
