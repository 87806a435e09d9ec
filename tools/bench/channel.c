/* The channel on a steady carrier of unit power. */
#include "channel/channel.h"

#include <math.h>
#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "tools/bench/bench.h"
#include "tools/scenario/scenario.h"

/* The check sees 8 million samples and 8000 fades, so its moments scatter by 1% at most. */
#define TOLERANCE 0.06

enum {
    BLOCK = 2048,
    BLOCKS_TO_A_CALL = 64,
    CHECKED_BLOCKS = 4096,
};

typedef struct {
    fl_channel *channel;
    fl_cf32 carrier[BLOCK], samples[BLOCK];
} trial;

static void impair_block(trial *stream)
{
    memcpy(stream->samples, stream->carrier, sizeof stream->samples);
    fl_channel_impair(stream->channel, stream->samples, BLOCK, NULL);
}

static void impair_blocks(void *context)
{
    for (size_t block = 0; block < BLOCKS_TO_A_CALL; block++)
        impair_block(context);
}

/* Less its mean, which is 1 without fading and 0 with it, the output is circular Gaussian. Its
 * power is then known, and the mean of that power's square is twice the square of its mean. */
static bool check_moments(trial *stream, const fl_scenario *scenario, fl_error *error)
{
    const bool fading =
        scenario->channel->fading && scenario->channel->fading->model == FL_FADING(RAYLEIGH);
    const double expected = fl_db_to_power(-scenario->channel->snr_db) + fading;
    double second = 0;
    double fourth = 0;
    for (size_t block = 0; block < CHECKED_BLOCKS; block++) {
        impair_block(stream);
        for (size_t i = 0; i < BLOCK; i++) {
            const double power =
                (double)fl_cnorm(fl_csub(stream->samples[i], (fl_cf32){fading ? 0 : 1, 0}));
            second += power;
            fourth += power * power;
        }
    }
    const double power = second / (CHECKED_BLOCKS * BLOCK);
    const double kurtosis = fourth / (second * power);
    return (fabs(power / expected - 1) < TOLERANCE && fabs(kurtosis / 2 - 1) < TOLERANCE) ||
           fl_fail(error, FL_RUN_BROKE,
                   "the output has power %.3g and kurtosis %.3g, not %.3g and 2", power, kurtosis,
                   expected);
}

bool fl_measure_channel(const fl_benchmark *benchmark, double seconds, double *rate,
                        fl_error *error)
{
    fl_scenario *scenario = fl_bench_scenario(benchmark, 1, error);
    trial *stream = fl_alloc(1, sizeof *stream);
    stream->channel = scenario ? fl_channel_create(scenario, error) : NULL;
    for (size_t i = 0; i < BLOCK; i++)
        stream->carrier[i] = (fl_cf32){1, 0};
    /* The check comes first, so that it always sees the same samples. */
    const bool right = stream->channel && check_moments(stream, scenario, error);
    if (right)
        *rate = fl_calls_per_second(impair_blocks, stream, seconds) * BLOCKS_TO_A_CALL * BLOCK;
    fl_channel_destroy(stream->channel);
    free(stream);
    fl_scenario_free(scenario);
    return right;
}
