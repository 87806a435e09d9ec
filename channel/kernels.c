/* Plain C that the compiler can vectorise without reordering a single operation. The build compiles
 * it once for each instruction set. */
#include "channel/kernels.h"

#include "nodes/base/maths/fast_maths.h"

#define OCTAVES_PER_DB 0.16609640474436811739 /* log2(10) / 20 */
#define PARTIAL_SUMS 16
#define TAPS_TO_A_PASS 8

static void fill(fl_cf32 *out, fl_cf32 value, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i].re = value.re;
        out[i].im = value.im;
    }
}

static void multiply(fl_cf32 *restrict out, const fl_cf32 *restrict factors, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = fl_cmul(out[i], factors[i]);
}

static void add_scaled(fl_cf32 *restrict out, const fl_cf32 *restrict terms, float scale,
                       size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = fl_cadd(out[i], fl_cscale(terms[i], scale));
}

static void add_products(fl_cf32 *restrict out, const fl_cf32 *restrict a,
                         const fl_cf32 *restrict b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = fl_cadd(out[i], fl_cmul(a[i], b[i]));
}

/* Value i goes to partial sum i mod 16, whatever the width of the vectors. */
static double energy(const fl_cf32 *values, size_t count)
{
    fl_cf32 sums[PARTIAL_SUMS] = {{0, 0}};
    for (; count >= PARTIAL_SUMS; count -= PARTIAL_SUMS, values += PARTIAL_SUMS) {
        for (size_t i = 0; i < PARTIAL_SUMS; i++) {
            sums[i].re += values[i].re * values[i].re;
            sums[i].im += values[i].im * values[i].im;
        }
    }
    double total = 0;
    for (size_t i = 0; i < PARTIAL_SUMS; i++)
        total += (double)(sums[i].re + sums[i].im);
    for (size_t i = 0; i < count; i++)
        total += (double)fl_cnorm(values[i]);
    return total;
}

static void attenuations(fl_cf32 *out, fl_segment db, fl_sample_span span)
{
    const double elapsed = (double)(span.first - db.start);
    for (int32_t i = 0; i < (int32_t)span.count; i++) {
        const double octaves = (db.value + db.slope * (elapsed + i)) * -OCTAVES_PER_DB;
        out[i] = (fl_cf32){fl_fast_exp2(fl_clamp(octaves, -126, 126)), 0};
    }
}

static void phasors(fl_cf32 *restrict out, const uint32_t *restrict phases, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = fl_fast_phasor(phases[i]);
}

static void polynomial(fl_cf32 *restrict out, const fl_cf32 *restrict terms, uint64_t position,
                       uint64_t step, size_t count)
{
    const size_t groups = (count + FL_SPLINE_GROUP - 1) / FL_SPLINE_GROUP;
    for (size_t i = 0; i < groups * FL_SPLINE_GROUP; i++, position += step) {
        const float x = (float)(int32_t)(position >> 33) * 0x1p-31F;
        fl_cf32 sum = terms[FL_SPLINE_TERMS - 1];
        for (int k = FL_SPLINE_TERMS - 2; k >= 0; k--)
            sum = fl_cadd(fl_cscale(sum, x), terms[k]);
        out[i] = sum;
    }
}

/* The vectors run across the outputs, so each output adds its taps in the same order. */
static void filter(fl_cf32 *restrict out, const fl_cf32 *restrict in, const float *restrict taps,
                   size_t reach)
{
    fl_cf32 sums[FL_FILTER_OUTPUTS] = {{0, 0}};
    for (size_t k = reach; k > 0; k--) {
        const fl_cf32 *before = in - k;
        const fl_cf32 *after = in + k;
        for (size_t i = 0; i < FL_FILTER_OUTPUTS; i++)
            sums[i] = fl_cadd(sums[i], fl_cscale(fl_cadd(before[i], after[i]), taps[k]));
    }
    for (size_t i = 0; i < FL_FILTER_OUTPUTS; i++)
        out[i] = fl_cadd(sums[i], fl_cscale(in[i], taps[0]));
}

/* Real taps treat the two parts alike, so the samples are read as one row of floats, which needs no
 * shuffling. Each pass adds as many taps as stay in registers. */
static void convolve(fl_cf32 *restrict out, const fl_cf32 *restrict in, const float *restrict taps,
                     size_t count)
{
    _Static_assert(FL_TAP_LENGTH % TAPS_TO_A_PASS == 1, "the passes take all taps but the first");
    const float *parts = (const float *)in;
    float *sums = (float *)out;
    const ptrdiff_t length = 2 * (ptrdiff_t)count;
    for (ptrdiff_t i = 0; i < length; i++)
        sums[i] = taps[0] * parts[i];
    for (ptrdiff_t first = 1; first < FL_TAP_LENGTH; first += TAPS_TO_A_PASS) {
        for (ptrdiff_t i = 0; i < length; i++) {
            float sum = sums[i];
            for (ptrdiff_t k = 0; k < TAPS_TO_A_PASS; k++)
                sum += taps[first + k] * parts[i - 2 * (first + k)];
            sums[i] = sum;
        }
    }
}

const fl_channel_kernels FL_KERNELS(fl_channel_kernels) = {
    .fill = fill,
    .multiply = multiply,
    .add_scaled = add_scaled,
    .add_products = add_products,
    .energy = energy,
    .attenuations = attenuations,
    .phasors = phasors,
    .polynomial = polynomial,
    .filter = filter,
    .convolve = convolve,
};
