#include "nodes/modem/code/viterbi/viterbi_x86.h"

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

typedef struct {
    __m512i metric, decision;
} survivor;

typedef struct {
    __m512i pick_metric, pick_cost, decision;
} small_branch;

FL_AVX512 FL_INLINE survivor extend(small_branch branch, __m512i metrics, __m512i costs)
{
    return (survivor){_mm512_add_epi16(_mm512_shuffle_epi8(metrics, branch.pick_metric),
                                       _mm512_shuffle_epi8(costs, branch.pick_cost)),
                      branch.decision};
}

FL_AVX512 FL_INLINE survivor better(survivor a, survivor b)
{
    const __mmask32 b_wins = _mm512_cmplt_epu16_mask(b.metric, a.metric);
    return (survivor){_mm512_min_epu16(a.metric, b.metric),
                      _mm512_mask_blend_epi16(b_wins, a.decision, b.decision)};
}

FL_AVX512 FL_INLINE survivor small_step(const small_branch *into, __m512i metrics, __m512i costs)
{
    return better(better(extend(into[0], metrics, costs), extend(into[1], metrics, costs)),
                  better(extend(into[2], metrics, costs), extend(into[3], metrics, costs)));
}

/* The quarters of a vector, so many bytes apart. */
FL_AVX512 FL_INLINE __m512i load_quarters(const void *first, size_t apart)
{
    const uint8_t *at = first;
    __m512i all = _mm512_broadcast_i32x4(_mm_loadu_si128(first));
    all = _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)(at + apart)), 1);
    all = _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)(at + 2 * apart)), 2);
    return _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)(at + 3 * apart)), 3);
}

FL_AVX512 FL_INLINE void split(__m512i all, __m128i quarters[4])
{
    quarters[0] = _mm512_castsi512_si128(all);
    quarters[1] = _mm512_extracti32x4_epi32(all, 1);
    quarters[2] = _mm512_extracti32x4_epi32(all, 2);
    quarters[3] = _mm512_extracti32x4_epi32(all, 3);
}

/* A stretch to each quarter of the vectors, which hold two steps' costs or decisions. */
FL_AVX512 static void small_leg_abreast(const fl_trellis *trellis, fl_stretch *stretches,
                                        const fl_costs *costs, size_t stride, uint8_t *decisions)
{
    small_branch into[FL_MAX_BRANCHES];
    for (size_t branch = 0; branch < FL_MAX_BRANCHES; branch++) {
        const fl_small_branch half = fl_small_branch_of(trellis, branch);
        into[branch] = (small_branch){_mm512_broadcast_i64x4(half.pick_metric),
                                      _mm512_broadcast_i64x4(half.pick_cost),
                                      _mm512_broadcast_i64x4(half.decision)};
    }
    __m512i now = load_quarters(stretches->metrics.of, sizeof *stretches);
    __m128i quarters[4];
    for (size_t step = 0; step < FL_LEG_STEPS; step += 2) {
        const __m512i cost = load_quarters(&costs[step], stride * sizeof *costs);
        const survivor first = small_step(into, now, cost);
        const survivor second = small_step(into, first.metric, _mm512_unpackhi_epi64(cost, cost));
        split(_mm512_packus_epi16(first.decision, second.decision), quarters);
        for (size_t i = 0; i < 4; i++)
            _mm_storeu_si128((__m128i *)(decisions + 8 * (step + i * stride)), quarters[i]);
        now = second.metric;
    }
    split(now, quarters);
    for (size_t i = 0; i < 4; i++)
        fl_settle_8(&stretches[i], quarters[i]);
}

enum {
    K7_ABREAST = 3,
};

/* By branch, and for the costs by vector too. */
typedef struct {
    __m512i from[2], pick_cost[2][2];
} k7_branches;

FL_AVX512 FL_INLINE k7_branches k7_branches_of(const fl_trellis *trellis)
{
    return (k7_branches){{load_32(trellis->from_state[0]), load_32(trellis->from_state[1])},
                         {{pick_cost(trellis, 0, 0), pick_cost(trellis, 0, 1)},
                          {pick_cost(trellis, 1, 0), pick_cost(trellis, 1, 1)}}};
}

FL_AVX512 FL_INLINE void k7_step(const k7_branches *into, __m512i now[2], const fl_costs *costs,
                                 uint8_t *row)
{
    const __m512i cost = _mm512_set1_epi64(fl_costs_word(costs));
    const __m512i from_even = _mm512_permutex2var_epi16(now[0], into->from[0], now[1]);
    const __m512i from_odd = _mm512_permutex2var_epi16(now[0], into->from[1], now[1]);
    for (size_t v = 0; v < 2; v++) {
        const __m512i even =
            _mm512_add_epi16(from_even, _mm512_shuffle_epi8(cost, into->pick_cost[0][v]));
        const __m512i odd =
            _mm512_add_epi16(from_odd, _mm512_shuffle_epi8(cost, into->pick_cost[1][v]));
        const __mmask32 odd_wins = _mm512_cmplt_epu16_mask(odd, even);
        memcpy(row + v * sizeof odd_wins, &odd_wins, sizeof odd_wins);
        now[v] = _mm512_min_epu16(even, odd);
    }
}

FL_AVX512 FL_INLINE void load_64(const fl_metrics *metrics, __m512i now[2])
{
    now[0] = _mm512_loadu_si512(metrics->of);
    now[1] = _mm512_loadu_si512(metrics->of + 32);
}

/* Ends a leg, and returns what it subtracted. */
FL_AVX512 FL_INLINE uint16_t settle_64(fl_metrics *metrics, __m512i now[2])
{
    const uint16_t least = subtract_least(now, _mm512_min_epu16(now[0], now[1]));
    _mm512_storeu_si512(metrics->of, now[0]);
    _mm512_storeu_si512(metrics->of + 32, now[1]);
    return least;
}

FL_AVX512 static uint64_t forward_k7(const fl_trellis *trellis, fl_metrics *metrics,
                                     const fl_costs *costs, size_t steps, uint8_t *decisions)
{
    const k7_branches into = k7_branches_of(trellis);
    __m512i now[2];
    load_64(metrics, now);
    uint64_t sum = 0;
    for (size_t step = 0; step < steps; sum += settle_64(metrics, now))
        for (const size_t end = fl_leg_end(step, steps); step < end; step++)
            k7_step(&into, now, &costs[step], decisions + 8 * step);
    return sum;
}

/* For a mirrored trellis, which needs half the shuffles of the costs. */
FL_AVX512 static void k7_leg_abreast(const fl_trellis *trellis, fl_stretch *stretches,
                                     const fl_costs *costs, size_t stride, uint8_t *decisions)
{
    k7_branches into = k7_branches_of(trellis);
    into.pick_cost[0][1] = into.pick_cost[1][0];
    into.pick_cost[1][1] = into.pick_cost[0][0];
    __m512i now[K7_ABREAST][2];
    for (size_t i = 0; i < K7_ABREAST; i++)
        load_64(&stretches[i].metrics, now[i]);
    for (size_t step = 0; step < FL_LEG_STEPS; step++) {
        FL_UNROLL
        for (size_t i = 0; i < K7_ABREAST; i++)
            k7_step(&into, now[i], &costs[step + i * stride], decisions + 8 * (step + i * stride));
    }
    FL_UNROLL
    for (size_t i = 0; i < K7_ABREAST; i++)
        stretches[i].subtracted += settle_64(&stretches[i].metrics, now[i]);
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

FL_AVX512 FL_INLINE uint64_t forward_large_by(size_t vectors, const fl_trellis *trellis,
                                              fl_metrics *metrics, const fl_costs *costs,
                                              size_t steps, uint8_t *decisions)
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
        for (const size_t end = fl_leg_end(step, steps); step < end; step++) {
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

FL_AVX512 static uint64_t forward_large(const fl_trellis *trellis, fl_metrics *metrics,
                                        const fl_costs *costs, size_t steps, uint8_t *decisions)
{
    return trellis->states == 64 ? forward_large_by(2, trellis, metrics, costs, steps, decisions)
                                 : forward_large_by(1, trellis, metrics, costs, steps, decisions);
}

void fl_viterbi_use_avx512(const fl_trellis *trellis, fl_viterbi_kernels *kernels)
{
    if (trellis->states == 8)
        *kernels =
            (fl_viterbi_kernels){kernels->forward, kernels->trace_back, small_leg_abreast, 4, 8};
    else if (fl_is_k7(trellis) && fl_is_mirrored(trellis))
        *kernels =
            (fl_viterbi_kernels){forward_k7, kernels->trace_back, k7_leg_abreast, K7_ABREAST, 8};
    else if (fl_is_k7(trellis))
        kernels->forward = forward_k7;
    else if (trellis->states >= 16)
        kernels->forward = forward_large;
}
#endif
