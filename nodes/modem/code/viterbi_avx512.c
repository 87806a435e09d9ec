#include "nodes/modem/code/viterbi_x86.h"

#ifdef FL_X86

FL_AVX512 FL_INLINE __m512i load_32(const uint8_t *bytes)
{
    return _mm512_cvtepu8_epi16(_mm256_loadu_si256((const __m256i *)bytes));
}

/* The shuffle that gives each of 32 states the cost of one branch into it. */
FL_AVX512 FL_INLINE __m512i pick_cost(const fl_trellis *trellis, size_t branch, size_t v)
{
    return _mm512_or_si512(load_32(trellis->from_label[branch] + 32 * v),
                           _mm512_set1_epi16(INT16_MIN));
}

FL_AVX512 FL_INLINE uint16_t subtract_least(__m512i now[2], __m512i candidates)
{
    const uint16_t least = fl_least_of_16(_mm256_min_epu16(
        _mm512_castsi512_si256(candidates), _mm512_extracti64x4_epi64(candidates, 1)));
    now[0] = _mm512_sub_epi16(now[0], _mm512_set1_epi16((short)least));
    now[1] = _mm512_sub_epi16(now[1], _mm512_set1_epi16((short)least));
    return least;
}

FL_AVX512 uint64_t fl_forward_k7_avx512(const fl_trellis *trellis, fl_metrics *metrics,
                                        const fl_costs *costs, size_t steps, uint8_t *decisions)
{
    const __m512i evens = load_32(trellis->from_state[0]);
    const __m512i odds = load_32(trellis->from_state[1]);
    const __m512i even_cost[] = {pick_cost(trellis, 0, 0), pick_cost(trellis, 0, 1)};
    const __m512i odd_cost[] = {pick_cost(trellis, 1, 0), pick_cost(trellis, 1, 1)};
    __m512i now[] = {_mm512_loadu_si512(metrics->of), _mm512_loadu_si512(metrics->of + 32)};
    uint64_t sum = 0;
    for (size_t step = 0; step < steps;) {
        for (const size_t end = fl_next_subtraction(step, steps); step < end; step++) {
            const __m512i cost = _mm512_set1_epi64(fl_costs_word(&costs[step]));
            const __m512i from_even = _mm512_permutex2var_epi16(now[0], evens, now[1]);
            const __m512i from_odd = _mm512_permutex2var_epi16(now[0], odds, now[1]);
            for (size_t v = 0; v < 2; v++, decisions += sizeof(__mmask32)) {
                const __m512i even =
                    _mm512_add_epi16(from_even, _mm512_shuffle_epi8(cost, even_cost[v]));
                const __m512i odd =
                    _mm512_add_epi16(from_odd, _mm512_shuffle_epi8(cost, odd_cost[v]));
                const __mmask32 odd_wins = _mm512_cmplt_epu16_mask(odd, even);
                memcpy(decisions, &odd_wins, sizeof odd_wins);
                now[v] = _mm512_min_epu16(even, odd);
            }
        }
        sum += subtract_least(now, _mm512_min_epu16(now[0], now[1]));
    }
    _mm512_storeu_si512(metrics->of, now[0]);
    _mm512_storeu_si512(metrics->of + 32, now[1]);
    return sum;
}

/* One branch into each of 32 states. */
typedef struct {
    __m512i from, pick_cost;
} large_branch;

/* As in plain C, the branch's number rides below the metric. */
FL_AVX512 FL_INLINE __m512i select_large(const large_branch *into, const __m512i now[2],
                                         __m512i costs)
{
    __m512i offers[FL_MAX_BRANCHES];
    FL_UNROLL
    for (size_t branch = 0; branch < FL_MAX_BRANCHES; branch++) {
        const __m512i cost = _mm512_shuffle_epi8(costs, into[branch].pick_cost);
        offers[branch] = _mm512_add_epi16(
            _mm512_permutex2var_epi16(now[0], into[branch].from, now[1]),
            _mm512_or_si512(_mm512_slli_epi16(cost, 2), _mm512_set1_epi16((short)branch)));
    }
    return _mm512_min_epu16(_mm512_min_epu16(offers[0], offers[1]),
                            _mm512_min_epu16(offers[2], offers[3]));
}

FL_AVX512 FL_INLINE uint64_t forward_large(size_t vectors, const fl_trellis *trellis,
                                           fl_metrics *metrics, const fl_costs *costs, size_t steps,
                                           uint8_t *decisions)
{
    const size_t states = trellis->states;
    const __mmask32 used = states == 16 ? UINT16_MAX : UINT32_MAX;
    const __m512i tag = _mm512_set1_epi16(FL_MAX_BRANCHES - 1);
    __m512i now[2] = {{0}};
    large_branch into[2][FL_MAX_BRANCHES];
    for (size_t v = 0; v < vectors; v++) {
        now[v] = _mm512_slli_epi16(_mm512_loadu_si512(metrics->of + 32 * v), 2);
        /* Where there are only two branches, each comes twice. */
        for (size_t i = 0; i < FL_MAX_BRANCHES; i++) {
            const size_t branch = i & ((1U << trellis->input_bits) - 1);
            into[v][i] = (large_branch){load_32(trellis->from_state[branch] + 32 * v),
                                        pick_cost(trellis, branch, v)};
        }
    }
    uint64_t sum = 0;
    for (size_t step = 0; step < steps;) {
        for (const size_t end = fl_next_subtraction(step, steps); step < end; step++) {
            const __m512i cost = _mm512_set1_epi64(fl_costs_word(&costs[step]));
            const __m512i before[] = {now[0], now[1]};
            for (size_t v = 0; v < vectors; v++) {
                const __m512i best = select_large(into[v], before, cost);
                _mm256_mask_storeu_epi8(decisions + step * states + 32 * v, used,
                                        _mm512_cvtepi16_epi8(_mm512_and_si512(best, tag)));
                now[v] = _mm512_andnot_si512(tag, best);
            }
        }
        const __m512i lesser =
            _mm512_mask_min_epu16(_mm512_set1_epi16(-1), used, now[0], now[vectors - 1]);
        sum += subtract_least(now, lesser) >> 2;
    }
    for (size_t v = 0; v < vectors; v++)
        _mm512_mask_storeu_epi16(metrics->of + 32 * v, used, _mm512_srli_epi16(now[v], 2));
    return sum;
}

FL_AVX512 uint64_t fl_forward_large_avx512(const fl_trellis *trellis, fl_metrics *metrics,
                                           const fl_costs *costs, size_t steps, uint8_t *decisions)
{
    return trellis->states == 64 ? forward_large(2, trellis, metrics, costs, steps, decisions)
                                 : forward_large(1, trellis, metrics, costs, steps, decisions);
}
#endif
