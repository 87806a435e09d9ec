/* Every vector kernel that this CPU can run, against plain C, at each length and alignment. */
#include "channel/kernels.h"

#include <float.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/random.h"
#include "tests/support/check.h"

#define LONGEST 131
#define ROOM 512

typedef struct {
    fl_cf32 out[ROOM], in[ROOM];
    uint32_t phases[ROOM];
    float taps[LONGEST + 1];
    uint64_t position, step;
    double energy;
} workspace;

static void prepare(workspace *w, uint64_t seed)
{
    const fl_random random = {seed, FL_STREAM_CALIBRATION};
    fl_random_bytes(random, 0, (uint8_t *)w, sizeof *w);
    fl_random_gaussian(random, ROOM, w->out, ROOM);
    fl_random_gaussian(random, 2 * ROOM, w->in, ROOM);
    memcpy(w->taps, w->out, sizeof w->taps);
    w->in[seed % 23] = (fl_cf32){FLT_TRUE_MIN, -0.F};
    w->in[seed % 29] = (fl_cf32){1e18F, FLT_MIN};
    w->phases[seed % 31] = (uint32_t)(seed << 29) - (uint32_t)(seed / 8 % 2);
}

typedef void trial(const fl_channel_kernels *kernels, workspace *w, size_t shift, size_t count);

static void fill(const fl_channel_kernels *kernels, workspace *w, size_t shift, size_t count)
{
    kernels->fill(w->out + shift, w->in[0], count);
}

static void multiply(const fl_channel_kernels *kernels, workspace *w, size_t shift, size_t count)
{
    kernels->multiply(w->out + shift, w->in + shift / 2, count);
}

static void add_scaled(const fl_channel_kernels *kernels, workspace *w, size_t shift, size_t count)
{
    kernels->add_scaled(w->out + shift, w->in + shift / 2, w->taps[0], count);
}

static void energy(const fl_channel_kernels *kernels, workspace *w, size_t shift, size_t count)
{
    w->energy = kernels->energy(w->out + shift, count);
}

static void attenuations(const fl_channel_kernels *kernels, workspace *w, size_t shift,
                         size_t count)
{
    const fl_segment db = {.value = 400 * w->taps[0], .slope = w->taps[1]};
    kernels->attenuations(w->out + shift, db, (fl_span){shift, count});
}

static void phasors(const fl_channel_kernels *kernels, workspace *w, size_t shift, size_t count)
{
    kernels->phasors(w->out + shift, w->phases + shift / 2, count);
}

static void polynomial(const fl_channel_kernels *kernels, workspace *w, size_t shift, size_t count)
{
    kernels->polynomial(w->out + shift, w->in, w->position, w->step, count);
}

static void filter(const fl_channel_kernels *kernels, workspace *w, size_t shift, size_t count)
{
    kernels->filter(w->out + shift, w->in + LONGEST + shift / 2, w->taps, count);
}

static void compare(trial *run)
{
    if (fl_cpu_simd() == FL_SIMD_SCALAR)
        skip();
    for (fl_simd simd = FL_SIMD_AVX2; simd <= fl_cpu_simd(); simd++) {
        for (size_t count = 0; count <= LONGEST; count++) {
            for (size_t shift = 0; shift < 8; shift++) {
                workspace plain;
                prepare(&plain, 8 * count + shift);
                workspace vector = plain;
                run(fl_channel_kernels_for(FL_SIMD_SCALAR), &plain, shift, count);
                run(fl_channel_kernels_for(simd), &vector, shift, count);
                assert_memory_equal(&vector, &plain, sizeof plain);
            }
        }
    }
}

#define MATCHES_PLAIN_C(kernel)                                                                    \
    static void kernel##_matches_plain_c(void **state)                                             \
    {                                                                                              \
        compare(kernel);                                                                           \
    }

MATCHES_PLAIN_C(fill)
MATCHES_PLAIN_C(multiply)
MATCHES_PLAIN_C(add_scaled)
MATCHES_PLAIN_C(energy)
MATCHES_PLAIN_C(attenuations)
MATCHES_PLAIN_C(phasors)
MATCHES_PLAIN_C(polynomial)
MATCHES_PLAIN_C(filter)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fill_matches_plain_c),         cmocka_unit_test(multiply_matches_plain_c),
        cmocka_unit_test(add_scaled_matches_plain_c),   cmocka_unit_test(energy_matches_plain_c),
        cmocka_unit_test(attenuations_matches_plain_c), cmocka_unit_test(phasors_matches_plain_c),
        cmocka_unit_test(polynomial_matches_plain_c),   cmocka_unit_test(filter_matches_plain_c),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
