/* fadelink impair: the channel alone, between any source of samples and any sink. */
#include "channel/channel.h"
#include "tools/commands/input_options.h"
#include "tools/radio/open.h"

static bool pass_samples(fl_input *input, fl_channel *channel, fl_sink *sink, fl_error *error)
{
    fl_chunk chunk;
    for (uint64_t left = input->most_samples; left; left -= chunk.count) {
        if (!fl_source_read(input->source, left < FL_CHUNK_SAMPLES ? left : FL_CHUNK_SAMPLES,
                            &chunk, error))
            return false;
        if (!chunk.count)
            return true;
        fl_channel_impair(channel, chunk.samples, chunk.count, NULL);
        if (!fl_sink_write(sink, &chunk, error))
            return false;
    }
    return true;
}

/* What came before a fault is still delivered. The first failure is the one told. */
static bool impair(const fl_arguments *arguments, fl_input *input, fl_channel *channel,
                   fl_error *error)
{
    const char *to = fl_option_text(arguments, "to");
    const fl_sink_options options = {input->source, input->scenario->link->symbol_rate_bd,
                                     fl_option_given(arguments, "insecure")};
    fl_sink *sink = fl_sink_open(&input->edge, to ? to : "-", &options, error);
    const bool passed = sink && pass_samples(input, channel, sink, error);
    return fl_sink_close(sink, passed ? error : &(fl_error){0}) && passed;
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    fl_input input;
    fl_channel *channel =
        fl_input_open(&input, arguments, error) ? fl_channel_create(input.scenario, error) : NULL;
    const bool done = channel && fl_source_start_at(input.source, input.first_sample, error) &&
                      impair(arguments, &input, channel, error);
    fl_channel_destroy(channel);
    fl_input_close(&input);
    return done;
}

static const fl_option options[] = {
    {"from", "END", "-, a raw file, NAME.sigmf-meta, gr:ENDPOINT or srsran:ENDPOINT (default: -)"},
    {"to", "END", "the same; a radio's endpoint is bound here, and connected to for --from"},
    FL_INPUT_OPTIONS,
    FL_SCENARIO_OPTIONS,
    FL_INSECURE_OPTION,
    {0},
};

const fl_command fl_impair_command = {
    .name = "impair",
    .summary = "pass samples from a pipe, a file or another radio through a scenario's channel",
    .usage = "SCENARIO [--from END] [--to END] [OPTIONS]",
    .example = "fadelink impair fade.yaml --rate 2MHz --from gr:tcp://127.0.0.1:5555 "
               "--to gr:tcp://127.0.0.1:5556",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .run = run,
};
