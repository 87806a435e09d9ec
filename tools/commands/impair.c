/* fadelink impair: the channel alone, as a filter. */
#include <unistd.h>

#include "channel/channel.h"
#include "tools/commands/filter.h"
#include "tools/commands/scenario_options.h"

static bool impair(void *channel, fl_cf32 *samples, size_t count, fl_error *error)
{
    fl_channel_impair(channel, samples, count, NULL);
    return fl_filter_write(samples, count * sizeof *samples, error);
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    fl_scenario *scenario = fl_scenario_from_arguments(arguments, arguments->operands[0], error);
    if (!scenario)
        return false;
    fl_channel *channel = fl_channel_create(scenario, error);
    const bool done = channel && fl_filter_refuse_terminal(STDIN_FILENO, error) &&
                      fl_filter_refuse_terminal(STDOUT_FILENO, error) &&
                      fl_filter_read_samples(impair, channel, error);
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
