#include "nodes/modem/sync/kernels.h"

#include <assert.h>
#include <float.h>
#include <math.h>

#include "nodes/base/maths/fast_maths.h"

/* Far outside every constellation. */
#define LARGEST_SYMBOL 16.0F

enum {
    LANES = 16,       /* floats in the widest vector */
    PIECE_BATCH = 80, /* of the carrier, worked out together */
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static void match(const fl_cf32 *restrict word, const fl_cf32 *restrict samples, size_t places,
                  float *restrict matches)
{
    float re[FL_MATCH_BATCH + FL_WORD_SYMBOLS] = {0};
    float im[FL_MATCH_BATCH + FL_WORD_SYMBOLS] = {0};
    float power[FL_MATCH_BATCH + FL_WORD_SYMBOLS] = {0};
    for (size_t i = 0; i < places + FL_WORD_SYMBOLS - 1; i++) {
        re[i] = samples[i].re;
        im[i] = samples[i].im;
        power[i] = fl_cnorm(samples[i]);
    }
    for (size_t place = 0; place < places; place++) {
        fl_cf32 sum = {0, 0};
        float energy = FLT_MIN;
#pragma GCC unroll 48
        for (size_t i = 0; i < FL_WORD_SYMBOLS; i++) {
            sum = fl_cadd(sum, fl_cmul_conj((fl_cf32){re[place + i], im[place + i]}, word[i]));
            energy += power[place + i];
        }
        matches[place] = fl_cnorm(sum) / (energy * FL_WORD_SYMBOLS);
    }
}

static void butterflies_into(fl_planes in, fl_planes twiddles, size_t half, float *restrict re,
                             float *restrict im)
{
    for (size_t i = 0; i < half; i++) {
        const fl_cf32 low = {in.re[i], in.im[i]};
        const fl_cf32 high = {in.re[i + half], in.im[i + half]};
        const fl_cf32 turned =
            fl_cmul(fl_csub(low, high), (fl_cf32){twiddles.re[i], twiddles.im[i]});
        re[2 * i] = low.re + high.re;
        im[2 * i] = low.im + high.im;
        re[2 * i + 1] = turned.re;
        im[2 * i + 1] = turned.im;
    }
}

static void butterflies(fl_planes in, fl_planes twiddles, size_t half, fl_planes out)
{
    butterflies_into(in, twiddles, half, out.re, out.im);
}

/* The phasor that undoes a frequency at some time. Adding 1.5 * 2^52 leaves the phase, rounded to
 * 2^-32 of a turn, in a double's low bits. */
FL_INLINE fl_cf32 turned_back(double frequency, double time)
{
    const double shifted = -frequency * 0x1p32 * time + 0x1.8p52;
    uint64_t bits = 0;
    memcpy(&bits, &shifted, sizeof bits);
    return fl_fast_phasor((uint32_t)bits);
}

static void tune(fl_sighting *sightings, size_t count, double frequency)
{
    for (size_t first = 0; first < count; first += LANES) {
        fl_sighting *batch = sightings + first;
        const size_t length = smaller(count - first, LANES);
        float times[LANES] = {0};
        for (size_t i = 0; i < length; i++)
            times[i] = batch[i].time;
        fl_cf32 turns[LANES];
        for (size_t i = 0; i < LANES; i++)
            turns[i] = turned_back(frequency, (double)times[i]);
        for (size_t i = 0; i < length; i++)
            batch[i].gain = fl_cmul(batch[i].gain, turns[i]);
    }
}

static double follow_line(const fl_sighting *restrict sightings, size_t count, fl_cf32 mean,
                          fl_cf32 slope, float centre, fl_cf32 *restrict fitted)
{
    double misfit = 0;
    for (size_t i = 0; i < count; i++) {
        const fl_cf32 gain = fl_cadd(mean, fl_cscale(slope, sightings[i].time - centre));
        fitted[i].re = gain.re;
        fitted[i].im = gain.im;
        misfit += (double)(sightings[i].weight * fl_cnorm(fl_csub(sightings[i].gain, gain)));
    }
    return misfit;
}

FL_INLINE fl_cf32 inverse(fl_cf32 gain)
{
    return fl_cscale((fl_cf32){gain.re, -gain.im}, 1 / (fl_cnorm(gain) + FLT_MIN));
}

/* Compared as integers, which takes fewer instructions. NaN comes out as the positive bound,
 * whichever sign this CPU gave it. */
FL_INLINE float bounded(float x)
{
    const uint32_t sign = x < 0 ? 1U << 31 : 0;
    const uint32_t size = fl_float_bits(fabsf(x));
    const uint32_t most = fl_float_bits(LARGEST_SYMBOL);
    return fl_bits_float((size < most ? size : most) | sign);
}

FL_INLINE void set_bounded(fl_cf32 *symbol, fl_cf32 z)
{
    symbol->re = bounded(z.re);
    symbol->im = bounded(z.im);
}

static void equalise(const fl_cf32 *restrict samples, const fl_cf32 *restrict gains, size_t count,
                     fl_cf32 *restrict symbols)
{
    for (size_t i = 0; i < count; i++)
        set_bounded(&symbols[i], fl_cmul(samples[i], inverse(gains[i])));
}

/* The inverse gain runs straight between sightings, and on past the first and the last. Within a
 * piece, sample i is multiplied by (start + i step) spin[i]. */
typedef struct {
    float spin_re[FL_WIDEST_SIGHTING_GAP], spin_im[FL_WIDEST_SIGHTING_GAP];
    int32_t first[PIECE_BATCH + 1]; /* each piece's first sample */
    float start_re[PIECE_BATCH], start_im[PIECE_BATCH], step_re[PIECE_BATCH], step_im[PIECE_BATCH];
} pieces;

static void plan_pieces(const fl_carrier *carrier, size_t from_sighting, size_t piece_count,
                        size_t sample_count, pieces *restrict plan)
{
    const fl_cf32 *fitted = carrier->fitted + from_sighting;
    float times[PIECE_BATCH + 1];
    for (size_t i = 0; i <= piece_count; i++) {
        times[i] = carrier->sightings[from_sighting + i].time;
        plan->first[i] = (int32_t)times[i] + 1;
    }
    if (from_sighting == 0)
        plan->first[0] = 0;
    if (from_sighting + piece_count + 1 == carrier->count)
        plan->first[piece_count] = (int32_t)sample_count;
    for (size_t i = 0; i < piece_count; i++) {
        const fl_cf32 turn = turned_back(carrier->frequency, plan->first[i]);
        const fl_cf32 from = fl_cmul(inverse(fitted[i]), turn);
        const fl_cf32 to = fl_cmul(inverse(fitted[i + 1]), turn);
        const fl_cf32 step = fl_cscale(fl_csub(to, from), 1 / (times[i + 1] - times[i]));
        const fl_cf32 start = fl_cadd(from, fl_cscale(step, (float)plan->first[i] - times[i]));
        plan->start_re[i] = start.re;
        plan->start_im[i] = start.im;
        plan->step_re[i] = step.re;
        plan->step_im[i] = step.im;
    }
}

FL_INLINE void correct(const pieces *plan, size_t piece, const fl_cf32 *restrict samples, int count,
                       fl_cf32 *restrict symbols)
{
    const fl_cf32 start = {plan->start_re[piece], plan->start_im[piece]};
    const fl_cf32 step = {plan->step_re[piece], plan->step_im[piece]};
    for (int i = 0; i < count; i++) {
        const fl_cf32 spin = {plan->spin_re[i], plan->spin_im[i]};
        const fl_cf32 correction = fl_cmul(fl_cadd(start, fl_cscale(step, (float)i)), spin);
        set_bounded(&symbols[i], fl_cmul(samples[i], correction));
    }
}

static void remove_carrier(const fl_carrier *carrier, const fl_cf32 *restrict samples,
                           size_t sample_count, fl_cf32 *restrict symbols)
{
    pieces plan;
    for (int i = 0; i < FL_WIDEST_SIGHTING_GAP; i++) {
        const fl_cf32 spin = turned_back(carrier->frequency, i);
        plan.spin_re[i] = spin.re;
        plan.spin_im[i] = spin.im;
    }
    for (size_t done = 0; done + 1 < carrier->count; done += PIECE_BATCH) {
        const size_t piece_count = smaller(carrier->count - 1 - done, PIECE_BATCH);
        plan_pieces(carrier, done, piece_count, sample_count, &plan);
        for (size_t piece = 0; piece < piece_count; piece++) {
            const size_t first = (size_t)plan.first[piece];
            const int length = plan.first[piece + 1] - plan.first[piece];
            assert(length <= FL_WIDEST_SIGHTING_GAP);
            /* Whole vectors are quicker than an exact end, and the next piece overwrites the rest.
             */
            if (length <= 2 * LANES && first + 2UL * LANES <= sample_count)
                correct(&plan, piece, samples + first, 2 * LANES, symbols + first);
            else
                correct(&plan, piece, samples + first, length, symbols + first);
        }
    }
}

/* Sample i goes to partial sum i mod 16, whatever the width of the vectors. */
static void power_sums(const fl_cf32 *restrict samples, size_t count, double sums[2])
{
    double second[LANES] = {0};
    double fourth[LANES] = {0};
    for (size_t first = 0; first < count; first += LANES) {
        for (size_t i = 0; i < smaller(count - first, LANES); i++) {
            const double power = (double)fl_cnorm(samples[first + i]);
            second[i] += power;
            fourth[i] += power * power;
        }
    }
    sums[0] = sums[1] = 0;
    for (size_t i = 0; i < LANES; i++) {
        sums[0] += second[i];
        sums[1] += fourth[i];
    }
}

FL_INLINE void add_pairs(const float *restrict values, size_t pairs, float *restrict sums)
{
    for (size_t i = 0; i < pairs; i++)
        sums[i] = values[2 * i] + values[2 * i + 1];
}

/* Sums a batch of blocks, whose length is a power of two, by adding neighbours until one value is
 * left of each. Each round writes after the last, so the array is twice as long as the batch. */
FL_INLINE const float *sum_blocks(float *values, size_t count, size_t block)
{
    memset(values + count, 0, (FL_SIGHTING_BATCH * block - count) * sizeof *values);
    FL_UNROLL
    for (size_t left = FL_SIGHTING_BATCH * block; left > FL_SIGHTING_BATCH;
         values += left, left /= 2)
        add_pairs(values, left / 2, values + left);
    return values;
}

static void sum_decisions(const fl_cf32 *restrict symbols, const fl_cf32 *restrict points,
                          size_t count, fl_sighting *restrict sums)
{
    _Alignas(64) float terms[3][2 * FL_SIGHTING_BATCH * FL_DECISION_BLOCK];
    for (size_t i = 0; i < count; i++) {
        const fl_cf32 product = fl_cmul_conj(symbols[i], points[i]);
        terms[0][i] = product.re;
        terms[1][i] = product.im;
        terms[2][i] = fl_cnorm(points[i]);
    }
    const float *re = sum_blocks(terms[0], count, FL_DECISION_BLOCK);
    const float *im = sum_blocks(terms[1], count, FL_DECISION_BLOCK);
    const float *energy = sum_blocks(terms[2], count, FL_DECISION_BLOCK);
    for (size_t block = 0; block < FL_SIGHTING_BATCH; block++)
        sums[block] = (fl_sighting){0, energy[block], {re[block], im[block]}};
}

static void sum_blind(const fl_blind_detector *detector, float rings_per_unit,
                      const fl_cf32 *restrict samples, size_t count, fl_sighting *restrict sums)
{
    _Alignas(64) float re[2 * FL_SIGHTING_BATCH * FL_BLIND_BLOCK];
    _Alignas(64) float im[2 * FL_SIGHTING_BATCH * FL_BLIND_BLOCK];
    int32_t rings[FL_SIGHTING_BATCH * FL_BLIND_BLOCK];
    for (size_t i = 0; i < count; i++) {
        const float radius = sqrtf(fl_cnorm(samples[i]) + FLT_MIN);
        rings[i] = (int32_t)fl_least(radius * rings_per_unit, FL_BLIND_RINGS - 1);
        re[i] = samples[i].re * (1 / radius);
        im[i] = samples[i].im * (1 / radius);
    }
    for (unsigned power = 1; power < detector->symmetry; power *= 2) {
        for (size_t i = 0; i < count; i++) {
            const fl_cf32 squared = fl_cmul((fl_cf32){re[i], im[i]}, (fl_cf32){re[i], im[i]});
            re[i] = squared.re;
            im[i] = squared.im;
        }
    }
    for (size_t i = 0; i < count; i++) {
        re[i] *= detector->weights[rings[i]];
        im[i] *= detector->weights[rings[i]];
    }
    const float *sum_re = sum_blocks(re, count, FL_BLIND_BLOCK);
    const float *sum_im = sum_blocks(im, count, FL_BLIND_BLOCK);
    for (size_t block = 0; block < FL_SIGHTING_BATCH; block++)
        sums[block] = (fl_sighting){0, 1, {sum_re[block], sum_im[block]}};
}

const fl_sync_kernels FL_KERNELS(fl_sync_kernels) = {
    .match = match,
    .butterflies = butterflies,
    .tune = tune,
    .follow_line = follow_line,
    .remove = remove_carrier,
    .equalise = equalise,
    .power_sums = power_sums,
    .sum_decisions = sum_decisions,
    .sum_blind = sum_blind,
};
