/* Private to the Viterbi decoder: its vector versions. A vector holds the 16-bit metrics of
 * neighbouring states, and byte shuffles pick each branch's cost from the step's eight. */
#pragma once

#include "nodes/modem/code/viterbi/viterbi.h"

#ifdef FL_X86
#include <immintrin.h>

/* Each overwrites the kernels that it has a faster version of. */
void fl_viterbi_use_avx2(const fl_trellis *trellis, fl_viterbi_kernels *kernels);
void fl_viterbi_use_avx512(const fl_trellis *trellis, fl_viterbi_kernels *kernels);

/* There are three kinds of trellis, and each has its own decisions:
 * - small, with 4 or 8 states: a byte, which holds the input above eight times the state before;
 * - K=7, the 64 states of a shift register, where 2s and 2s + 1 lead to s and s + 32: a bit;
 * - large, which is all the rest from 16 states up: as in plain C. */
FL_INLINE bool fl_is_k7(const fl_trellis *trellis)
{
    return trellis->states == 64 && trellis->input_bits == 1;
}

/* Whether the branches into s + 32 have the labels of those into s, exchanged. That holds if both
 * polynomials tap both ends of the register, as those of all good codes do. */
FL_INLINE bool fl_is_mirrored(const fl_trellis *trellis)
{
    return memcmp(trellis->from_label[0], trellis->from_label[1] + 32, 32) == 0 &&
           memcmp(trellis->from_label[1], trellis->from_label[0] + 32, 32) == 0;
}

unsigned fl_trace_back_small(const fl_trellis *trellis, const uint8_t *decisions, size_t steps,
                             unsigned state, fl_path path);
unsigned fl_trace_back_k7(const fl_trellis *trellis, const uint8_t *decisions, size_t steps,
                          unsigned state, fl_path path);

FL_INLINE size_t fl_leg_end(size_t step, size_t steps)
{
    return steps - step < FL_LEG_STEPS ? steps : step + FL_LEG_STEPS;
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

FL_AVX2 FL_INLINE __m256i fl_load_16(const uint8_t *bytes)
{
    return _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)bytes));
}

/* Shuffle controls that pick, within each 128 bits, a word or a byte widened to one. */
FL_AVX2 FL_INLINE __m256i fl_pick_words(__m256i indices)
{
    return _mm256_add_epi16(_mm256_mullo_epi16(indices, _mm256_set1_epi16(0x0202)),
                            _mm256_set1_epi16(0x0100));
}

FL_AVX2 FL_INLINE __m256i fl_pick_bytes(__m256i indices)
{
    return _mm256_or_si256(indices, _mm256_set1_epi16(INT16_MIN));
}

FL_AVX2 FL_INLINE __m256i fl_load_8_twice(const uint8_t *bytes)
{
    return _mm256_broadcastsi128_si256(_mm_cvtepu8_epi16(_mm_loadl_epi64((const __m128i *)bytes)));
}

/* One branch into each state of a small trellis, in both halves of the vectors. */
typedef struct {
    __m256i pick_metric, pick_cost, decision;
} fl_small_branch;

FL_AVX2 FL_INLINE fl_small_branch fl_small_branch_of(const fl_trellis *trellis, size_t branch)
{
    /* Where there are only two branches, each comes twice. */
    branch &= (1U << trellis->input_bits) - 1;
    const __m256i from = fl_load_8_twice(trellis->from_state[branch]);
    const __m256i input = fl_load_8_twice(trellis->from_input[branch]);
    return (fl_small_branch){
        fl_pick_words(from),
        fl_pick_bytes(fl_load_8_twice(trellis->from_label[branch])),
        _mm256_or_si256(_mm256_slli_epi16(input, 6), _mm256_slli_epi16(from, 3)),
    };
}

/* Ends a leg with eight metrics. */
FL_AVX2 FL_INLINE void fl_settle_8(fl_stretch *progress, __m128i metrics)
{
    const uint16_t least = fl_least_of_8(metrics);
    _mm_storeu_si128((__m128i *)progress->metrics.of,
                     _mm_sub_epi16(metrics, _mm_set1_epi16((short)least)));
    progress->subtracted += least;
}
#endif
