/* fadelink impair: the channel alone, as a filter. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "channel/channel.h"
#include "tools/commands/scenario_options.h"

#define BUFFER_SAMPLES 8192 /* as much as a pipe holds */

static bool is_finite(fl_cf32 sample)
{
    return isfinite(sample.re) && isfinite(sample.im);
}

/* Bad samples are rare, so a pass that vectorises comes before any search for one. */
static size_t leading_finite(const fl_cf32 *samples, size_t count)
{
    int all_finite = 1;
    for (size_t i = 0; i < count; i++)
        all_finite &= (isfinite(samples[i].re) != 0) & (isfinite(samples[i].im) != 0);
    size_t good = all_finite ? count : 0;
    while (good < count && is_finite(samples[good]))
        good++;
    return good;
}

static bool write_samples(const fl_cf32 *samples, size_t count, fl_error *error)
{
    if (fwrite(samples, sizeof *samples, count, stdout) == count && fflush(stdout) == 0)
        return true;
    if (errno == EPIPE)
        return fl_fail(error, FL_RUN_BROKE,
                       "the reader of standard output closed the pipe before the input ended");
    return fl_fail(error, FL_RUN_BROKE, "cannot write to standard output: %s", strerror(errno));
}

/* Passes on whatever has arrived, without waiting for a full buffer, so a live source is not held
 * up. Every sample before a fault in the input is still written. */
static bool filter(fl_channel *channel, fl_error *error)
{
    fl_cf32 samples[BUFFER_SAMPLES];
    uint64_t passed = 0;
    size_t held_bytes = 0;
    ssize_t got = 0;
    while ((got = read(STDIN_FILENO, (char *)samples + held_bytes, sizeof samples - held_bytes))) {
        if (got < 0)
            return fl_fail(error, FL_BAD_INPUT, "cannot read standard input: %s", strerror(errno));
        held_bytes += (size_t)got;
        const size_t whole = held_bytes / sizeof *samples;
        const size_t good = leading_finite(samples, whole);
        fl_channel_impair(channel, samples, good, NULL);
        if (!write_samples(samples, good, error))
            return false;
        passed += good;
        if (good < whole)
            return fl_fail(error, FL_BAD_INPUT,
                           "input sample %" PRIu64 " (counting from 0) is NaN or infinite; the "
                           "input must be cf32, pairs of little-endian 32-bit floats",
                           passed);
        held_bytes %= sizeof *samples;
        memmove(samples, samples + whole, held_bytes);
    }
    return held_bytes == 0 ||
           fl_fail(error, FL_BAD_INPUT,
                   "the input ends inside sample %" PRIu64 " (counting from 0), after %zu of its 8 "
                   "bytes: it was cut short, or is not cf32",
                   passed, held_bytes);
}

static bool refuse_terminals(fl_error *error)
{
    return !(isatty(STDIN_FILENO) || isatty(STDOUT_FILENO)) ||
           fl_fail(error, FL_BAD_INPUT,
                   "impair reads and writes binary samples, so both ends must be files or pipes: "
                   "fadelink impair SCENARIO < in.cf32 > out.cf32");
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    fl_scenario *scenario = fl_scenario_from_arguments(arguments, arguments->operands[0], error);
    if (!scenario)
        return false;
    fl_channel *channel = fl_channel_create(scenario, error);
    const bool done = channel && refuse_terminals(error) && filter(channel, error);
    fl_channel_destroy(channel);
    fl_scenario_free(scenario);
    return done;
}

const fl_command fl_impair_command = {
    .name = "impair",
    .summary = "pass cf32 samples through a scenario's channel, from stdin to stdout",
    .usage = "SCENARIO [OPTIONS] < IN > OUT",
    .example = "fadelink impair link.yaml --set channel.snr=10dB < clean.cf32 > noisy.cf32",
    .min_operands = 1,
    .max_operands = 1,
    .options = (const fl_option[]){FL_SCENARIO_OPTIONS, {0}},
    .run = run,
};
