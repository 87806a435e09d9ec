#include "nodes/modem/code/viterbi/viterbi.h"

#include <limits.h>

#include "nodes/modem/code/viterbi/abreast.h"
#include "nodes/modem/code/viterbi/viterbi_x86.h"

/* Add, compare, select. The branch's number rides below the metric, so one minimum does both. */
static inline unsigned select_branch(const fl_trellis *trellis, unsigned branches,
                                     const fl_metrics *metrics, const fl_costs *costs,
                                     unsigned state)
{
    unsigned best = UINT_MAX;
    for (unsigned branch = 0; branch < branches; branch++) {
        const unsigned metric = (unsigned)metrics->of[trellis->from_state[branch][state]] +
                                costs->of[trellis->from_label[branch][state]];
        const unsigned candidate = metric * FL_MAX_BRANCHES + branch;
        best = candidate < best ? candidate : best;
    }
    return best;
}

static inline uint64_t forward_by(unsigned branches, const fl_trellis *trellis, fl_metrics *metrics,
                                  const fl_costs *costs, size_t steps, uint8_t *restrict decisions)
{
    const unsigned states = trellis->states;
    uint64_t sum = 0;
    for (size_t step = 0; step < steps; step++, decisions += states) {
        unsigned next[FL_MAX_STATES];
        unsigned least = UINT_MAX;
        for (unsigned state = 0; state < states; state++) {
            const unsigned best = select_branch(trellis, branches, metrics, &costs[step], state);
            decisions[state] = (uint8_t)(best % FL_MAX_BRANCHES);
            next[state] = best / FL_MAX_BRANCHES;
            least = next[state] < least ? next[state] : least;
        }
        for (unsigned state = 0; state < states; state++)
            metrics->of[state] = (uint16_t)(next[state] - least);
        sum += least;
    }
    return sum;
}

static uint64_t forward(const fl_trellis *trellis, fl_metrics *metrics, const fl_costs *costs,
                        size_t steps, uint8_t *decisions)
{
    /* A constant count of branches lets the compiler unroll the selection. */
    return trellis->input_bits == 1 ? forward_by(2, trellis, metrics, costs, steps, decisions)
                                    : forward_by(4, trellis, metrics, costs, steps, decisions);
}

static unsigned trace_back(const fl_trellis *trellis, const uint8_t *decisions, size_t steps,
                           unsigned state, fl_path path)
{
    for (size_t step = steps; step--;) {
        const unsigned branch = decisions[step * trellis->states + state];
        path.inputs[step] = trellis->from_input[branch][state];
        path.labels[step] = trellis->from_label[branch][state];
        state = trellis->from_state[branch][state];
    }
    return state;
}

fl_viterbi_kernels fl_viterbi_kernels_at(const fl_trellis *trellis, fl_simd simd)
{
    fl_viterbi_kernels kernels = {.forward = forward, .trace_back = trace_back};
#ifdef FL_X86
    if (simd >= FL_SIMD_AVX2)
        fl_viterbi_use_avx2(trellis, &kernels);
    if (simd >= FL_SIMD_AVX512)
        fl_viterbi_use_avx512(trellis, &kernels);
#else
    (void)trellis;
    (void)simd;
#endif
    return kernels;
}

fl_viterbi_kernels fl_viterbi_kernels_for(const fl_trellis *trellis)
{
    return fl_viterbi_kernels_at(trellis, fl_cpu_simd());
}

fl_metrics fl_metrics_at_start(fl_ends ends)
{
    fl_metrics metrics = {{0}};
    for (unsigned state = 1; state < FL_MAX_STATES && ends.starts_at_zero; state++)
        metrics.of[state] = FL_BARRED;
    return metrics;
}

unsigned fl_last_state(const fl_trellis *trellis, const fl_metrics *metrics, fl_ends ends)
{
    unsigned best = 0;
    for (unsigned state = 1; state < trellis->states && !ends.ends_at_zero; state++)
        best = metrics->of[state] < metrics->of[best] ? state : best;
    return best;
}

uint64_t fl_viterbi(const fl_trellis *trellis, const fl_viterbi_kernels *kernels,
                    const fl_costs *costs, size_t steps, fl_ends ends, uint8_t *decisions,
                    fl_path path)
{
    fl_metrics metrics = fl_metrics_at_start(ends);
    const uint64_t sum = fl_forward_abreast(trellis, kernels, &metrics, costs, steps, decisions);
    const unsigned state = fl_last_state(trellis, &metrics, ends);
    if (path.inputs)
        kernels->trace_back(trellis, decisions, steps, state, path);
    return sum + metrics.of[state];
}
