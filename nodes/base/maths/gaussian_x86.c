/* Philox4x32-10 with a block in each 128-bit lane, so that the words come out in order. One
 * multiplication gives both of a round's products, and reversing the lane puts their halves where
 * the round wants them. A batch's vectors advance together to hide the multiplier's latency. */
#include "nodes/base/maths/gaussian.h"

#ifdef FL_X86
#include <Random123/philox.h>
#include <immintrin.h>

#define REVERSED 0x1b
#define XOR_OF_THREE 0x96

/* A lane with these as its words 0 and 2, and zeros between. */
static __m128i even_words(uint32_t word0, uint32_t word2)
{
    return _mm_set_epi64x(word2, word0);
}

static __m128i key_of(fl_random random)
{
    return even_words((uint32_t)random.seed, (uint32_t)(random.seed >> 32));
}

static __m128i counter_of(fl_random random, uint64_t sample)
{
    return _mm_set_epi64x((int64_t)((uint64_t)random.stream << 32), (int64_t)(sample / 2));
}

/* Eight vectors, which is what fits the registers, make half a batch. */
FL_AVX2 static void philox_avx2(fl_random random, uint64_t first, __m256i *restrict x)
{
    const __m256i factors = _mm256_broadcastsi128_si256(even_words(PHILOX_M4x32_0, PHILOX_M4x32_1));
    const __m256i key_step = _mm256_broadcastsi128_si256(even_words(PHILOX_W32_0, PHILOX_W32_1));
    const __m256i counter = _mm256_broadcastsi128_si256(counter_of(random, first));
    __m256i key = _mm256_broadcastsi128_si256(key_of(random));
    for (int64_t i = 0; i < 8; i++)
        x[i] = _mm256_add_epi64(counter, _mm256_setr_epi64x(2 * i, 0, 2 * i + 1, 0));
    for (int round = 0; round < PHILOX4x32_DEFAULT_ROUNDS; round++) {
        for (int i = 0; i < 8; i++) {
            const __m256i halves = _mm256_shuffle_epi32(_mm256_mul_epu32(x[i], factors), REVERSED);
            x[i] = _mm256_xor_si256(halves, _mm256_xor_si256(_mm256_srli_epi64(x[i], 32), key));
        }
        key = _mm256_add_epi32(key, key_step);
    }
}

FL_AVX2 void fl_gaussian_avx2(fl_random random, uint64_t first, fl_cf32 *samples, size_t batches)
{
    for (size_t done = 0; done < batches * FL_GAUSSIAN_BATCH; done += FL_GAUSSIAN_BATCH) {
        _Alignas(__m256i) uint32_t words[2 * FL_GAUSSIAN_BATCH];
        philox_avx2(random, first + done, (__m256i *)words);
        philox_avx2(random, first + done + FL_GAUSSIAN_BATCH / 2, (__m256i *)words + 8);
        fl_box_muller(words, samples + done);
    }
}

FL_AVX512 static void philox_avx512(fl_random random, uint64_t first, __m512i *restrict x)
{
    const __m512i factors = _mm512_broadcast_i32x4(even_words(PHILOX_M4x32_0, PHILOX_M4x32_1));
    const __m512i key_step = _mm512_broadcast_i32x4(even_words(PHILOX_W32_0, PHILOX_W32_1));
    const __m512i counter = _mm512_broadcast_i32x4(counter_of(random, first));
    __m512i key = _mm512_broadcast_i32x4(key_of(random));
    for (int64_t i = 0; i < 8; i++)
        x[i] = _mm512_add_epi64(
            counter, _mm512_set_epi64(0, 4 * i + 3, 0, 4 * i + 2, 0, 4 * i + 1, 0, 4 * i));
    for (int round = 0; round < PHILOX4x32_DEFAULT_ROUNDS; round++) {
        for (int i = 0; i < 8; i++) {
            const __m512i halves = _mm512_shuffle_epi32(_mm512_mul_epu32(x[i], factors), REVERSED);
            x[i] =
                _mm512_ternarylogic_epi32(halves, _mm512_srli_epi64(x[i], 32), key, XOR_OF_THREE);
        }
        key = _mm512_add_epi32(key, key_step);
    }
}

FL_AVX512 void fl_gaussian_avx512(fl_random random, uint64_t first, fl_cf32 *samples,
                                  size_t batches)
{
    for (size_t done = 0; done < batches * FL_GAUSSIAN_BATCH; done += FL_GAUSSIAN_BATCH) {
        _Alignas(__m512i) uint32_t words[2 * FL_GAUSSIAN_BATCH];
        philox_avx512(random, first + done, (__m512i *)words);
        fl_box_muller(words, samples + done);
    }
}
#endif
