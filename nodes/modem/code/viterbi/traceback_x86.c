/* The tracebacks for the vector versions' decisions. */
#include "nodes/modem/code/viterbi/viterbi_x86.h"

#ifdef FL_X86

/* A traceback leaves a byte for each step in path.inputs: the input in its top bits, and the state
 * before in its low six, shifted up by so much. */
FL_INLINE uint8_t label_of(const fl_trellis *trellis, unsigned shift, unsigned traced)
{
    return trellis->label[traced % 64 >> shift][traced / 64 & ((1U << trellis->input_bits) - 1)];
}

/* The code is linear, so a label is the exclusive or of what each nibble of that byte gives. */
FL_AVX2 FL_INLINE void spell_out_16(const fl_trellis *trellis, unsigned shift, size_t steps,
                                    fl_path path)
{
    uint8_t by_low[16];
    uint8_t by_high[16];
    for (unsigned nibble = 0; nibble < 16; nibble++) {
        by_low[nibble] = label_of(trellis, shift, nibble);
        by_high[nibble] = label_of(trellis, shift, 16 * nibble) ^ by_low[0];
    }
    const __m128i low_table = _mm_loadu_si128((const __m128i *)by_low);
    const __m128i high_table = _mm_loadu_si128((const __m128i *)by_high);
    const __m128i input_mask = _mm_set1_epi8((char)((1 << trellis->input_bits) - 1));
    for (size_t step = 0; step < steps; step += 16) {
        const __m128i traced = _mm_loadu_si128((const __m128i *)(path.inputs + step));
        const __m128i low = _mm_and_si128(traced, _mm_set1_epi8(15));
        const __m128i high = _mm_and_si128(_mm_srli_epi16(traced, 4), _mm_set1_epi8(15));
        _mm_storeu_si128((__m128i *)(path.inputs + step),
                         _mm_and_si128(_mm_srli_epi16(traced, 6), input_mask));
        _mm_storeu_si128(
            (__m128i *)(path.labels + step),
            _mm_xor_si128(_mm_shuffle_epi8(low_table, low), _mm_shuffle_epi8(high_table, high)));
    }
}

FL_AVX2 FL_INLINE void spell_out(const fl_trellis *trellis, unsigned shift, size_t steps,
                                 fl_path path)
{
    const size_t whole = steps - steps % 16;
    if (whole)
        spell_out_16(trellis, shift, whole, path);
    for (size_t step = whole; step < steps; step++) {
        path.labels[step] = label_of(trellis, shift, path.inputs[step]);
        path.inputs[step] = (uint8_t)(path.inputs[step] / 64 & ((1 << trellis->input_bits) - 1));
    }
}

/* A step's decisions fit in a register, and each is the shift that brings the next one down. */
FL_AVX2 FL_INLINE unsigned follow_small(size_t states, const uint8_t *decisions, size_t steps,
                                        unsigned state, uint8_t *followed)
{
    uint64_t decision = state << 3;
#pragma GCC unroll 8
    for (size_t step = steps; step--;) {
        uint64_t row = 0;
        memcpy(&row, decisions + step * states, states);
        decision = row >> decision % 64;
        followed[step] = (uint8_t)decision;
    }
    return decision >> 3 & 7;
}

FL_AVX2 unsigned fl_trace_back_small(const fl_trellis *trellis, const uint8_t *decisions,
                                     size_t steps, unsigned state, fl_path path)
{
    state = trellis->states == 8 ? follow_small(8, decisions, steps, state, path.inputs)
                                 : follow_small(4, decisions, steps, state, path.inputs);
    spell_out(trellis, 3, steps, path);
    return state;
}

/* Twice the history, plus the bit of the row that its low six bits name. Each step waits
 * on this, and compilers take three instructions over it. */
FL_INLINE uint64_t shift_in(uint64_t history, uint64_t row)
{
    __asm__("bt %0, %1; adc %0, %0" : "+r"(history) : "r"(row) : "cc");
    return history;
}

/* Going back, each decision is shifted into the register, and the input falls out at its top. */
FL_INLINE uint64_t step_back(uint64_t history, const uint8_t *decisions, size_t step,
                             uint8_t *traced)
{
    uint64_t row = 0;
    memcpy(&row, decisions + step * sizeof row, sizeof row);
    history = shift_in(history, row);
    traced[step] = (uint8_t)history;
    return history;
}

/* The earlier half is traced at the same time as the later, from a guessed state. The true path
 * then corrects it until the two meet. */
FL_INLINE uint64_t follow_k7(uint64_t history, const uint8_t *decisions, size_t steps,
                             uint8_t *traced)
{
    const size_t half = steps / 2;
    if (steps % 2)
        history = step_back(history, decisions, steps - 1, traced);
    uint64_t guess = 0;
#pragma GCC unroll 8
    for (size_t step = half; step--;) {
        history = step_back(history, decisions + half * sizeof history, step, traced + half);
        guess = step_back(guess, decisions, step, traced);
    }
    for (size_t step = half; step--;) {
        const uint8_t guessed = traced[step];
        history = step_back(history, decisions, step, traced);
        if ((history ^ guessed) % 64 == 0)
            return guess;
    }
    return history;
}

FL_AVX2 unsigned fl_trace_back_k7(const fl_trellis *trellis, const uint8_t *decisions, size_t steps,
                                  unsigned state, fl_path path)
{
    state = follow_k7(state, decisions, steps, path.inputs) % 64;
    spell_out(trellis, 0, steps, path);
    return state;
}
#endif
