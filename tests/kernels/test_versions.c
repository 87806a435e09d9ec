/* Every vector kernel that this CPU can run, against plain C. */
#include "channel/kernels.h"
#include "nodes/modem/code/codec.h"
#include "nodes/modem/code/kernels.h"
#include "nodes/modem/map/kernels.h"
#include "nodes/modem/sync/kernels.h"
#include "tests/kernels/harness.h"

#define CHANNEL fl_channel_kernels_for(c.simd)
#define CODE fl_code_kernels_for(c.simd)
#define MAP fl_map_kernels_for(c.simd)
#define SYNC fl_sync_kernels_for(c.simd)

static void gaussian(arena *a, trial_case c)
{
    const uint64_t first = c.shift % 2 ? a->longs[1] / 2 : (UINT64_C(1) << 33) - c.count / 2;
    fl_random_gaussian_with(c.simd, (fl_random){a->longs[0], FL_STREAM_NOISE}, first,
                            a->out + c.shift, c.count);
}

static void fill(arena *a, trial_case c)
{
    CHANNEL->fill(a->out + c.shift, a->in[0], c.count);
}

static void multiply(arena *a, trial_case c)
{
    CHANNEL->multiply(a->out + c.shift, a->in + c.shift / 2, c.count);
}

static void add_scaled(arena *a, trial_case c)
{
    CHANNEL->add_scaled(a->out + c.shift, a->in + c.shift / 2, a->reals[0], c.count);
}

static void add_products(arena *a, trial_case c)
{
    CHANNEL->add_products(a->out + c.shift, a->in + c.shift / 2, a->in + 9 + c.shift / 4, c.count);
}

static void energy(arena *a, trial_case c)
{
    a->totals[0] = CHANNEL->energy(a->in + c.shift, c.count);
}

static void attenuations(arena *a, trial_case c)
{
    const fl_segment db = {.value = 400 * a->reals[0], .slope = a->reals[1]};
    CHANNEL->attenuations(a->out + c.shift, db, (fl_sample_span){c.shift, c.count});
}

static void phasors(arena *a, trial_case c)
{
    CHANNEL->phasors(a->out + c.shift, a->words + c.shift / 2, c.count);
}

static void polynomial(arena *a, trial_case c)
{
    CHANNEL->polynomial(a->out + c.shift, a->in, a->longs[0], a->longs[1], c.count);
}

static void filter(arena *a, trial_case c)
{
    const size_t reach = at_most(c.count, 300);
    CHANNEL->filter(a->out + c.shift, a->in + reach + c.shift / 2, a->reals, reach);
}

static void convolve(arena *a, trial_case c)
{
    CHANNEL->convolve(a->out + c.shift, a->in + FL_TAP_LENGTH + c.shift / 2, a->reals, c.count);
}

static void unpack_groups(arena *a, trial_case c)
{
    CODE->unpack_groups(a->bytes + c.shift, 1 + (unsigned)c.shift, c.count,
                        a->results + c.count % 8);
}

static void pack_groups(arena *a, trial_case c)
{
    for (size_t i = 0; i < FL_FIELD_GROUP * (c.count + 1); i++)
        a->bytes[i] >>= 7 - c.shift;
    CODE->pack_groups(a->bytes + c.count % 8, 1 + (unsigned)c.shift, c.count, a->results + c.shift);
}

static void split_labels(arena *a, trial_case c)
{
    CODE->split_labels(a->bytes + c.shift / 2, c.count, a->results + c.shift);
}

static void pair_costs(arena *a, trial_case c)
{
    int8_t *soft = (int8_t *)a->bytes + c.shift / 2;
    for (size_t i = 0; i < 2 * c.count; i++)
        soft[i] = (int8_t)((uint8_t)soft[i] * 254 / 255 - 127);
    CODE->pair_costs(soft, c.count, (fl_costs *)(a->results + c.shift));
}

/* One pass in two calls, as code switching makes them, and then the whole decoder. */
static void decode(const fl_trellis *trellis, arena *a, trial_case c)
{
    static uint8_t decisions[ROOM * FL_MAX_STATES];
    const fl_viterbi_kernels kernels = fl_viterbi_kernels_at(trellis, c.simd);
    const fl_costs *costs = (const fl_costs *)(a->bytes + c.shift);
    const fl_ends ends = {c.count & 1, c.count & 2};
    const fl_path path = {a->results + c.shift, a->results + ROOM + c.count % 8};

    const size_t cut = at_most(c.count, c.count % 3 ? 1 : c.count / 2);
    uint8_t *later = decisions + cut * trellis->states;
    fl_metrics metrics = fl_metrics_at_start(ends);
    a->words[0] = (uint32_t)kernels.forward(trellis, &metrics, costs, cut, decisions);
    a->words[1] = (uint32_t)kernels.forward(trellis, &metrics, costs + cut, c.count - cut, later);
    memcpy(a->words + 4, metrics.of, trellis->states * sizeof *metrics.of);
    a->words[2] = kernels.trace_back(trellis, later, c.count - cut, a->words[2] % trellis->states,
                                     fl_path_from(path, cut));
    a->words[3] = kernels.trace_back(trellis, decisions, cut, a->words[2], path);

    a->longs[0] = fl_viterbi(trellis, &kernels, costs, c.count, ends, decisions + c.shift,
                             fl_path_from(path, 2UL * ROOM));
}

static fl_trellis trellis_of(const char *text)
{
    fl_polys polys;
    fl_trellis trellis;
    assert_true(fl_polys_parse(text, &polys, &(fl_error){0}));
    (polys.count == 3 ? fl_trellis_ungerboeck : fl_trellis_convolutional)(&trellis, &polys);
    return trellis;
}

static void viterbi_convolutional(arena *a, trial_case c)
{
    static const char *const codes[] = {"133,171", "171,-133", "132,71", "53,-75",
                                        "23,35",   "15,17",    "-7,5",   "3,1"};
    const fl_trellis trellis = trellis_of(codes[c.shift]);
    decode(&trellis, a, c);
}

static void viterbi_tcm(arena *a, trial_case c)
{
    static const char *const codes[] = {"5,2,0",    "11,2,4",  "17,2,4",    "23,4,16",
                                        "45,16,34", "41,6,10", "103,30,66", "101,16,64"};
    const fl_trellis trellis = trellis_of(codes[c.shift]);
    decode(&trellis, a, c);
}

/* A catastrophic code has a second path that sends only zeros. The metrics then never forget their
 * start, so stretches that run abreast are never caught up with; or are so only late. */
static void viterbi_that_never_forgets(arena *a, trial_case c)
{
    const fl_trellis trellis = trellis_of(c.shift % 2 ? "101,143" : "11,17");
    for (size_t step = 0; step < c.count; step++)
        if (c.shift < 4 || step % 400 > 30)
            memcpy(a->bytes + c.shift + step * sizeof(fl_costs), &(fl_costs){{0, 200, 200, 255}},
                   sizeof(fl_costs));
    decode(&trellis, a, c);
}

static fl_constellation partition_of(trial_case c)
{
    fl_constellation constellation;
    fl_set_partition(&constellation, 3 + (unsigned)c.shift % 4);
    constellation.simd = c.simd;
    return constellation;
}

static void subset_costs(arena *a, trial_case c)
{
    const fl_constellation constellation = partition_of(c);
    MAP->subset_costs(&constellation, a->in + c.count % 8, c.count,
                      (fl_costs *)(a->results + c.shift), a->reals + c.shift);
}

static void nearest_in_subset(arena *a, trial_case c)
{
    const fl_constellation constellation = partition_of(c);
    for (size_t i = 0; i < c.count; i++)
        a->results[c.shift + i] %= 8;
    MAP->nearest_in_subset(&constellation, a->in + c.count % 8, c.count, a->results + c.shift);
}

static fl_gray_map gray_map_of(size_t size)
{
    fl_gray_map map;
    const unsigned bits = size ? 2 * (unsigned)size : 1;
    assert_true(
        fl_gray_map_init(&map, fl_gray_descriptor(FL_LABELING(3GPP), bits), &(fl_error){0}));
    return map;
}

static void slice(arena *a, trial_case c)
{
    const fl_gray_map map = gray_map_of(c.shift % 5);
    MAP->slice(&map, a->in + c.count % 8, c.count, a->results + c.shift, a->reals + c.shift);
}

static void soft_bits(arena *a, trial_case c)
{
    const fl_gray_map map = gray_map_of(c.shift / 4);
    MAP->soft_bits(&map.constellation, a->in + c.count % 8, c.count, (int8_t *)a->results + c.shift,
                   a->reals + c.shift);
}

static void match(arena *a, trial_case c)
{
    SYNC->match(a->out, a->in + c.shift, c.count % (FL_MATCH_BATCH + 1), a->reals + c.shift);
}

static void butterflies(arena *a, trial_case c)
{
    const size_t half = at_most(c.count, ROOM / 4);
    float *in = (float *)a->in + c.shift;
    float *out = (float *)a->out + c.shift / 2;
    SYNC->butterflies((fl_planes){in, in + ROOM}, (fl_planes){a->reals, a->reals + half}, half,
                      (fl_planes){out, out + ROOM});
}

/* Sightings so many symbols apart, in the arena's output. */
static fl_sighting *sight(arena *a, size_t count, size_t spacing)
{
    fl_sighting *sightings = (fl_sighting *)(a->out + 1);
    for (size_t i = 0; i < count; i++)
        sightings[i] =
            (fl_sighting){(float)(i * spacing) + (float)spacing / 4, fabsf(a->reals[i]), a->in[i]};
    return sightings;
}

static void tune(arena *a, trial_case c)
{
    const size_t count = at_most(c.count, ROOM / 4);
    SYNC->tune(sight(a, count, 1 + 13 * c.shift), count, a->reals[c.shift] / 4);
}

static void follow_line(arena *a, trial_case c)
{
    const size_t count = at_most(c.count, ROOM / 4);
    a->totals[0] = SYNC->follow_line(sight(a, count, 27), count, a->in[0], a->in[1], a->reals[0],
                                     (fl_cf32 *)a->reals + c.shift);
}

static void remove_carrier(arena *a, trial_case c)
{
    const size_t spacing = 6 + 4 * c.shift;
    const size_t count = c.count < 3 * spacing ? c.count + 3 * spacing : c.count;
    static fl_sighting sightings[ROOM];
    const fl_carrier carrier = {.sightings = sightings,
                                .count = count / spacing,
                                .frequency = a->reals[0] / 100,
                                .fitted = a->in};
    memcpy(sightings, sight(a, carrier.count, spacing), carrier.count * sizeof *sightings);
    SYNC->remove(&carrier, a->in + c.count % 8, count, a->out + c.shift);
}

static void equalise(arena *a, trial_case c)
{
    SYNC->equalise(a->in + c.shift, a->in + c.count % 8, c.count, a->out + c.shift);
}

static void power_sums(arena *a, trial_case c)
{
    SYNC->power_sums(a->in + c.shift, c.count, a->totals);
}

static void sum_decisions(arena *a, trial_case c)
{
    SYNC->sum_decisions(a->in + c.shift, a->out + c.shift / 2,
                        at_most(c.count, (size_t)FL_SIGHTING_BATCH * FL_DECISION_BLOCK),
                        (fl_sighting *)a->reals);
}

static void sum_blind(arena *a, trial_case c)
{
    fl_blind_detector detector = {.symmetry = 2U << c.shift % 3};
    memcpy(detector.weights, a->reals, sizeof detector.weights);
    SYNC->sum_blind(&detector, 51, a->in + c.shift,
                    at_most(c.count, (size_t)FL_SIGHTING_BATCH * FL_BLIND_BLOCK),
                    (fl_sighting *)a->reals);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KERNEL(gaussian),       KERNEL(fill),
        KERNEL(multiply),       KERNEL(add_scaled),
        KERNEL(add_products),   KERNEL(energy),
        KERNEL(attenuations),   KERNEL(phasors),
        KERNEL(polynomial),     KERNEL(filter),
        KERNEL(convolve),       KERNEL(unpack_groups),
        KERNEL(pack_groups),    KERNEL(split_labels),
        KERNEL(pair_costs),     KERNEL(viterbi_convolutional),
        KERNEL(viterbi_tcm),    KERNEL(viterbi_that_never_forgets),
        KERNEL(subset_costs),   KERNEL(nearest_in_subset),
        KERNEL(slice),          KERNEL(soft_bits),
        KERNEL(match),          KERNEL(butterflies),
        KERNEL(tune),           KERNEL(follow_line),
        KERNEL(remove_carrier), KERNEL(equalise),
        KERNEL(power_sums),     KERNEL(sum_decisions),
        KERNEL(sum_blind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
