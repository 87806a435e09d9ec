#include "nodes/modem/code/viterbi/viterbi_x86.h"

#ifdef FL_X86

typedef struct {
    __m256i metric, decision;
} survivor;

FL_AVX2 FL_INLINE survivor extend(fl_small_branch branch, __m256i metrics, __m256i costs)
{
    return (survivor){_mm256_add_epi16(_mm256_shuffle_epi8(metrics, branch.pick_metric),
                                       _mm256_shuffle_epi8(costs, branch.pick_cost)),
                      branch.decision};
}

/* The next step waits only for the minimum, not for the decision. */
FL_AVX2 FL_INLINE survivor better(survivor a, survivor b)
{
    return (survivor){
        _mm256_min_epu16(a.metric, b.metric),
        _mm256_blendv_epi8(a.decision, b.decision, _mm256_cmpgt_epi16(a.metric, b.metric))};
}

FL_AVX2 FL_INLINE survivor small_step(const fl_small_branch *into, __m256i metrics, __m256i costs)
{
    return better(better(extend(into[0], metrics, costs), extend(into[1], metrics, costs)),
                  better(extend(into[2], metrics, costs), extend(into[3], metrics, costs)));
}

FL_AVX2 FL_INLINE void small_branches(const fl_trellis *trellis, fl_small_branch *into)
{
    for (size_t branch = 0; branch < FL_MAX_BRANCHES; branch++)
        into[branch] = fl_small_branch_of(trellis, branch);
}

/* Only the low half of each vector matters here. */
FL_AVX2 FL_INLINE uint64_t forward_small_by(size_t states, const fl_trellis *trellis,
                                            fl_metrics *metrics, const fl_costs *costs,
                                            size_t steps, uint8_t *decisions)
{
    fl_small_branch into[FL_MAX_BRANCHES];
    small_branches(trellis, into);
    __m256i now = _mm256_zextsi128_si256(_mm_loadu_si128((const __m128i *)metrics->of));
    uint64_t sum = 0;
    for (size_t step = 0; step < steps;) {
        for (const size_t end = fl_leg_end(step, steps); step < end; step++) {
            const survivor best =
                small_step(into, now, _mm256_set1_epi64x(fl_costs_word(&costs[step])));
            const __m128i chosen = _mm256_castsi256_si128(best.decision);
            const __m128i row = _mm_packus_epi16(chosen, chosen);
            memcpy(decisions + step * states, &row, states);
            now = best.metric;
        }
        const __m128i low = _mm256_castsi256_si128(now);
        const uint16_t least = fl_least_of_8(states == 4 ? _mm_unpacklo_epi64(low, low) : low);
        now = _mm256_sub_epi16(now, _mm256_set1_epi16((short)least));
        sum += least;
    }
    const __m128i last = _mm256_castsi256_si128(now);
    memcpy(metrics->of, &last, states * sizeof *metrics->of);
    return sum;
}

FL_AVX2 static uint64_t forward_small(const fl_trellis *trellis, fl_metrics *metrics,
                                      const fl_costs *costs, size_t steps, uint8_t *decisions)
{
    return trellis->states == 8 ? forward_small_by(8, trellis, metrics, costs, steps, decisions)
                                : forward_small_by(4, trellis, metrics, costs, steps, decisions);
}

/* A stretch to each half of the vectors, which hold two steps' costs or decisions. */
FL_AVX2 static void small_leg_abreast(const fl_trellis *trellis, fl_stretch *stretches,
                                      const fl_costs *costs, size_t stride, uint8_t *decisions)
{
    fl_small_branch into[FL_MAX_BRANCHES];
    small_branches(trellis, into);
    __m256i now = _mm256_loadu2_m128i((const __m128i *)stretches[1].metrics.of,
                                      (const __m128i *)stretches[0].metrics.of);
    for (size_t step = 0; step < FL_LEG_STEPS; step += 2) {
        const __m256i cost = _mm256_loadu2_m128i((const __m128i *)&costs[step + stride],
                                                 (const __m128i *)&costs[step]);
        const survivor first = small_step(into, now, cost);
        const survivor second = small_step(into, first.metric, _mm256_unpackhi_epi64(cost, cost));
        _mm256_storeu2_m128i((__m128i *)(decisions + 8 * (step + stride)),
                             (__m128i *)(decisions + 8 * step),
                             _mm256_packus_epi16(first.decision, second.decision));
        now = second.metric;
    }
    fl_settle_8(&stretches[0], _mm256_castsi256_si128(now));
    fl_settle_8(&stretches[1], _mm256_extracti128_si256(now, 1));
}

/* Within each half of the vector, the even states' metrics before the odd ones'. */
FL_AVX2 FL_INLINE __m256i sort_halves(__m256i metrics)
{
    const __m128i order = _mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    return _mm256_shuffle_epi8(metrics, _mm256_broadcastsi128_si256(order));
}

/* Sixteen metrics, with those of the even states in the low half. */
FL_AVX2 FL_INLINE __m256i evens_first(__m256i metrics)
{
    return _mm256_permute4x64_epi64(sort_halves(metrics), _MM_SHUFFLE(3, 1, 2, 0));
}

FL_AVX2 FL_INLINE __m256i least_of(const __m256i *metrics, size_t vectors)
{
    __m256i lesser = metrics[0];
    for (size_t v = 1; v < vectors; v++)
        lesser = _mm256_min_epu16(lesser, metrics[v]);
    return lesser;
}

FL_AVX2 FL_INLINE uint16_t subtract_least(__m256i *metrics, size_t vectors)
{
    const uint16_t least = fl_least_of_16(least_of(metrics, vectors));
    for (size_t v = 0; v < vectors; v++)
        metrics[v] = _mm256_sub_epi16(metrics[v], _mm256_set1_epi16((short)least));
    return least;
}

/* A bit for each of 32 states. */
FL_AVX2 FL_INLINE uint64_t mask_of(__m256i low, __m256i high)
{
    return (uint32_t)_mm256_movemask_epi8(
        _mm256_permute4x64_epi64(_mm256_packs_epi16(low, high), _MM_SHUFFLE(3, 1, 2, 0)));
}

FL_AVX2 FL_INLINE uint64_t k7_step(__m256i *now, __m256i pick_cost[2][4], __m256i costs)
{
    const __m256i sorted[] = {evens_first(now[0]), evens_first(now[1]), evens_first(now[2]),
                              evens_first(now[3])};
    __m256i odd_wins[4];
    FL_UNROLL
    for (size_t v = 0; v < 4; v++) {
        const __m256i *from = &sorted[v % 2 * 2];
        const __m256i even = _mm256_add_epi16(_mm256_permute2x128_si256(from[0], from[1], 0x20),
                                              _mm256_shuffle_epi8(costs, pick_cost[0][v]));
        const __m256i odd = _mm256_add_epi16(_mm256_permute2x128_si256(from[0], from[1], 0x31),
                                             _mm256_shuffle_epi8(costs, pick_cost[1][v]));
        now[v] = _mm256_min_epu16(even, odd);
        odd_wins[v] = _mm256_cmpgt_epi16(even, odd);
    }
    return mask_of(odd_wins[0], odd_wins[1]) | mask_of(odd_wins[2], odd_wins[3]) << 32;
}

FL_AVX2 static uint64_t forward_k7(const fl_trellis *trellis, fl_metrics *metrics,
                                   const fl_costs *costs, size_t steps, uint8_t *decisions)
{
    __m256i now[4];
    __m256i pick_cost[2][4];
    for (size_t v = 0; v < 4; v++) {
        now[v] = _mm256_loadu_si256((const __m256i *)metrics->of + v);
        for (size_t branch = 0; branch < 2; branch++)
            pick_cost[branch][v] = fl_pick_bytes(fl_load_16(trellis->from_label[branch] + 16 * v));
    }
    uint64_t sum = 0;
    for (size_t step = 0; step < steps; sum += subtract_least(now, 4)) {
        for (const size_t end = fl_leg_end(step, steps); step < end; step++) {
            const uint64_t row =
                k7_step(now, pick_cost, _mm256_set1_epi64x(fl_costs_word(&costs[step])));
            memcpy(decisions + step * sizeof row, &row, sizeof row);
        }
    }
    for (size_t v = 0; v < 4; v++)
        _mm256_storeu_si256((__m256i *)metrics->of + v, now[v]);
    return sum;
}

/* Sixteen states in two vectors lead to eight in each half of the trellis. */
typedef struct {
    survivor lower, upper;
} butterflies;

/* Here a decision is all ones if the odd state wins. */
FL_AVX2 FL_INLINE survivor even_or_odd(__m256i even, __m256i odd)
{
    return (survivor){_mm256_min_epu16(even, odd), _mm256_cmpgt_epi16(even, odd)};
}

FL_AVX2 FL_INLINE butterflies butterflies_of(const __m256i *from, const __m256i *pick_cost,
                                             __m256i costs)
{
    const __m256i first = sort_halves(from[0]);
    const __m256i second = sort_halves(from[1]);
    const __m256i even = _mm256_unpacklo_epi64(first, second);
    const __m256i odd = _mm256_unpackhi_epi64(first, second);
    const __m256i straight = _mm256_shuffle_epi8(costs, pick_cost[0]);
    const __m256i across = _mm256_shuffle_epi8(costs, pick_cost[1]);
    return (butterflies){
        even_or_odd(_mm256_add_epi16(even, straight), _mm256_add_epi16(odd, across)),
        even_or_odd(_mm256_add_epi16(even, across), _mm256_add_epi16(odd, straight))};
}

/* The decisions of sixteen states, in each of two rows. */
FL_AVX2 FL_INLINE void store_decisions(survivor first, survivor second, uint8_t *row, size_t stride)
{
    const uint32_t both =
        (uint32_t)_mm256_movemask_epi8(_mm256_packs_epi16(first.decision, second.decision));
    memcpy(row, &(uint16_t){(uint16_t)both}, sizeof(uint16_t));
    memcpy(row + 8 * stride, &(uint16_t){(uint16_t)(both >> 16)}, sizeof(uint16_t));
}

/* For a mirrored trellis. With a stretch to each half of the vectors no metric has to cross from
 * one half to the other, which is the slowest part of k7_step. */
FL_AVX2 static void k7_leg_abreast(const fl_trellis *trellis, fl_stretch *stretches,
                                   const fl_costs *costs, size_t stride, uint8_t *decisions)
{
    __m128i *const metrics[] = {(__m128i *)stretches[0].metrics.of,
                                (__m128i *)stretches[1].metrics.of};
    __m256i now[8];
    __m256i pick_cost[8];
    for (size_t v = 0; v < 8; v++) {
        now[v] = _mm256_loadu2_m128i(metrics[1] + v, metrics[0] + v);
        pick_cost[v] = fl_pick_bytes(fl_load_8_twice(trellis->from_label[v % 2] + v / 2 * 8));
    }
    for (size_t step = 0; step < FL_LEG_STEPS; step++, decisions += 8) {
        const __m256i cost =
            _mm256_blend_epi32(_mm256_set1_epi64x(fl_costs_word(&costs[step])),
                               _mm256_set1_epi64x(fl_costs_word(&costs[step + stride])), 0xf0);
        __m256i next[8];
        FL_UNROLL
        for (size_t v = 0; v < 4; v += 2) {
            const butterflies a = butterflies_of(now + 2 * v, pick_cost + 2 * v, cost);
            const butterflies b = butterflies_of(now + 2 * v + 2, pick_cost + 2 * v + 2, cost);
            store_decisions(a.lower, b.lower, decisions + v, stride);
            store_decisions(a.upper, b.upper, decisions + v + 4, stride);
            next[v] = a.lower.metric;
            next[v + 1] = b.lower.metric;
            next[v + 4] = a.upper.metric;
            next[v + 5] = b.upper.metric;
        }
        FL_UNROLL
        for (size_t v = 0; v < 8; v++)
            now[v] = next[v];
    }
    const __m256i lesser = least_of(now, 8);
    const uint16_t least[] = {fl_least_of_8(_mm256_castsi256_si128(lesser)),
                              fl_least_of_8(_mm256_extracti128_si256(lesser, 1))};
    const __m256i both =
        _mm256_setr_m128i(_mm_set1_epi16((short)least[0]), _mm_set1_epi16((short)least[1]));
    for (size_t v = 0; v < 8; v++)
        _mm256_storeu2_m128i(metrics[1] + v, metrics[0] + v, _mm256_sub_epi16(now[v], both));
    stretches[0].subtracted += least[0];
    stretches[1].subtracted += least[1];
}

/* One branch into each of sixteen states. In both kinds of code, the branch into eight neighbours
 * comes from the even or the odd states of one sixteen: from one half of a sorted vector. */
typedef struct {
    unsigned low_half, high_half;
    __m256i pick_metric, pick_cost;
} large_branch;

FL_AVX2 FL_INLINE large_branch large_branch_of(const fl_trellis *trellis, size_t branch, size_t v)
{
    const uint8_t *from = trellis->from_state[branch] + 16 * v;
    return (large_branch){
        from[0] / 16U * 2 + from[0] % 2U,
        from[8] / 16U * 2 + from[8] % 2U,
        fl_pick_words(
            _mm256_and_si256(_mm256_srli_epi16(fl_load_16(from), 1), _mm256_set1_epi16(7))),
        fl_pick_words(fl_load_16(trellis->from_label[branch] + 16 * v)),
    };
}

/* As in plain C, the branch's number rides below the metric. */
FL_AVX2 FL_INLINE __m256i select_large(size_t branches, const large_branch *into,
                                       const __m128i *halves, __m256i costs)
{
    __m256i best = _mm256_set1_epi16(-1);
    FL_UNROLL
    for (size_t branch = 0; branch < branches; branch++) {
        const large_branch *by = &into[branch];
        const __m256i from = _mm256_loadu2_m128i(halves + by->high_half, halves + by->low_half);
        const __m256i tagged = _mm256_or_si256(costs, _mm256_set1_epi16((short)branch));
        best = _mm256_min_epu16(best, _mm256_add_epi16(_mm256_shuffle_epi8(from, by->pick_metric),
                                                       _mm256_shuffle_epi8(tagged, by->pick_cost)));
    }
    return best;
}

FL_AVX2 FL_INLINE uint64_t forward_large_by(size_t branches, const fl_trellis *trellis,
                                            fl_metrics *metrics, const fl_costs *costs,
                                            size_t steps, uint8_t *decisions)
{
    const size_t vectors = trellis->states / 16;
    const __m256i tag = _mm256_set1_epi16(FL_MAX_BRANCHES - 1);
    __m256i now[FL_MAX_STATES / 16] = {{0}};
    __m256i sorted[FL_MAX_STATES / 16];
    large_branch into[FL_MAX_STATES / 16][FL_MAX_BRANCHES];
    for (size_t v = 0; v < vectors; v++) {
        now[v] = _mm256_slli_epi16(_mm256_loadu_si256((const __m256i *)metrics->of + v), 2);
        for (size_t branch = 0; branch < branches; branch++)
            into[v][branch] = large_branch_of(trellis, branch, v);
    }
    uint64_t sum = 0;
    for (size_t step = 0; step < steps; sum += subtract_least(now, vectors) >> 2) {
        for (const size_t end = fl_leg_end(step, steps); step < end; step++) {
            const __m256i cost = _mm256_slli_epi16(fl_load_8_twice(costs[step].of), 2);
            for (size_t v = 0; v < vectors; v++)
                sorted[v] = evens_first(now[v]);
            for (size_t v = 0; v < vectors; v++, decisions += 16) {
                const __m256i best = select_large(branches, into[v], (const __m128i *)sorted, cost);
                const __m256i chosen = _mm256_and_si256(best, tag);
                now[v] = _mm256_andnot_si256(tag, best);
                _mm_storeu_si128((__m128i *)decisions,
                                 _mm_packus_epi16(_mm256_castsi256_si128(chosen),
                                                  _mm256_extracti128_si256(chosen, 1)));
            }
        }
    }
    for (size_t v = 0; v < vectors; v++)
        _mm256_storeu_si256((__m256i *)metrics->of + v, _mm256_srli_epi16(now[v], 2));
    return sum;
}

FL_AVX2 static uint64_t forward_large(const fl_trellis *trellis, fl_metrics *metrics,
                                      const fl_costs *costs, size_t steps, uint8_t *decisions)
{
    return trellis->input_bits == 1
               ? forward_large_by(2, trellis, metrics, costs, steps, decisions)
               : forward_large_by(4, trellis, metrics, costs, steps, decisions);
}

void fl_viterbi_use_avx2(const fl_trellis *trellis, fl_viterbi_kernels *kernels)
{
    if (trellis->states == 4)
        *kernels =
            (fl_viterbi_kernels){.forward = forward_small, .trace_back = fl_trace_back_small};
    else if (trellis->states == 8)
        *kernels =
            (fl_viterbi_kernels){forward_small, fl_trace_back_small, small_leg_abreast, 2, 8};
    else if (fl_is_k7(trellis) && fl_is_mirrored(trellis))
        *kernels = (fl_viterbi_kernels){forward_k7, fl_trace_back_k7, k7_leg_abreast, 2, 8};
    else if (fl_is_k7(trellis))
        *kernels = (fl_viterbi_kernels){.forward = forward_k7, .trace_back = fl_trace_back_k7};
    else if (trellis->states >= 16)
        kernels->forward = forward_large;
}
#endif
