#include "nodes/base/maths/random.h"

#include <Random123/philox.h>
#include <string.h>

#include "nodes/base/maths/gaussian.h"

#define BLOCK_BYTES 16

static philox4x32_ctr_t block(fl_random random, uint64_t index, uint32_t part)
{
    const philox4x32_ctr_t counter = {
        {(uint32_t)index, (uint32_t)(index >> 32), part, random.stream}};
    const philox4x32_key_t key = {{(uint32_t)random.seed, (uint32_t)(random.seed >> 32)}};
    return philox4x32(counter, key);
}

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "a block's words are read low byte first");

void fl_random_bytes(fl_random random, uint64_t index, uint8_t *bytes, size_t count)
{
    uint32_t part = 0;
    for (; count >= BLOCK_BYTES; count -= BLOCK_BYTES, bytes += BLOCK_BYTES) {
        const philox4x32_ctr_t words = block(random, index, part++);
        memcpy(bytes, words.v, BLOCK_BYTES);
    }
    if (count) {
        const philox4x32_ctr_t words = block(random, index, part);
        memcpy(bytes, words.v, count);
    }
}

double fl_random_uniform(fl_random random, uint64_t index)
{
    const philox4x32_ctr_t words = block(random, index, 0);
    return (double)(((uint64_t)words.v[1] << 32 | words.v[0]) >> 11) * 0x1p-53;
}

static void gaussian_plain(fl_random random, uint64_t first, fl_cf32 *samples, size_t batches)
{
    for (uint64_t index = first / 2; batches--; samples += FL_GAUSSIAN_BATCH) {
        uint32_t words[2 * FL_GAUSSIAN_BATCH];
        for (size_t i = 0; i < FL_GAUSSIAN_BATCH / 2; i++) {
            const philox4x32_ctr_t four = block(random, index++, 0);
            memcpy(&words[4 * i], four.v, BLOCK_BYTES);
        }
        fl_box_muller(words, samples);
    }
}

static fl_gaussian_kernel *gaussian_kernel(fl_simd simd)
{
    static fl_gaussian_kernel *const kernels[FL_SIMD_AVX512 + 1] = {
        gaussian_plain,
#ifdef FL_X86
        fl_gaussian_avx2,
        fl_gaussian_avx512,
#endif
    };
    return kernels[simd];
}

void fl_random_gaussian_with(fl_simd simd, fl_random random, uint64_t first, fl_cf32 *samples,
                             size_t count)
{
    fl_gaussian_kernel *kernel = gaussian_kernel(simd);
    while (count) {
        const size_t skipped = first % FL_GAUSSIAN_BATCH;
        size_t made = count - count % FL_GAUSSIAN_BATCH;
        if (made && !skipped) {
            kernel(random, first, samples, made / FL_GAUSSIAN_BATCH);
        } else {
            fl_cf32 batch[FL_GAUSSIAN_BATCH];
            kernel(random, first - skipped, batch, 1);
            made = count < FL_GAUSSIAN_BATCH - skipped ? count : FL_GAUSSIAN_BATCH - skipped;
            memcpy(samples, batch + skipped, made * sizeof *samples);
        }
        first += made;
        samples += made;
        count -= made;
    }
}

void fl_random_gaussian(fl_random random, uint64_t first, fl_cf32 *samples, size_t count)
{
    fl_random_gaussian_with(fl_cpu_simd(), random, first, samples, count);
}
