/* fadelink impair: the channel alone, between any source of samples and any sink. */
#include "nodes/wire/pacer.h"
#include "tools/commands/options/input.h"
#include "tools/impair/passage.h"
#include "tools/radio/open.h"

/* What came before a fault is still delivered. The first failure is the one told. */
static bool deliver(const fl_arguments *arguments, fl_input *input, fl_passage *passage,
                    fl_error *error)
{
    const char *to = fl_option_text(arguments, "to");
    const fl_sink_options options = {input->source, input->scenario->link->symbol_rate_bd,
                                     fl_option_given(arguments, "insecure")};
    fl_sink *sink = fl_sink_open(&input->edge, to ? to : "-", &options, error);
    const bool passed =
        (sink && fl_passage_run(passage, input->source, sink, error)) || error->status == FL_DONE;
    return fl_sink_close(sink, passed ? error : &(fl_error){0}) && passed;
}

static bool impair(const fl_arguments *arguments, fl_input *input, fl_error *error)
{
    fl_phrase name;
    fl_passage_options options = {name.text, fl_option_given(arguments, "name"),
                                  .most_samples = input->most_samples};
    if (!fl_check_scenario_spared(arguments, "to", error) ||
        !fl_name_from_arguments(arguments, &name, error) ||
        !fl_option_number(arguments, "speed", FL_MIN_SPEED, FL_MAX_SPEED, &options.speed, error))
        return false;
    fl_passage *passage = fl_passage_open(&input->edge, input->scenario, &options, error);
    if (!passage)
        return false;
    const bool done = (fl_source_start_at(input->source, input->first_sample, error) &&
                       deliver(arguments, input, passage, error)) ||
                      error->status == FL_DONE;
    fl_passage_close(passage, done ? NULL : error);
    return done;
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    fl_input input;
    const bool done = fl_input_open(&input, arguments, error) && impair(arguments, &input, error);
    fl_input_close(&input);
    return done;
}

static const fl_option options[] = {
    {"from", "FILE|RADIO",
     "-, a raw file, NAME.sigmf-meta, gr:ENDPOINT or srsran:ENDPOINT (default: -)"},
    {"to", "FILE|RADIO", "the same; a radio's endpoint is bound here, and connected to for --from"},
    FL_INPUT_OPTIONS,
    FL_SCENARIO_OPTIONS,
    {"speed", "X", "pace the samples: 1 is real time (default: as they come)"},
    {"name", "NAME", "what watch and ctl call this channel (default: the file's name)"},
    FL_INSECURE_OPTION,
    {0},
};

const fl_command fl_impair_command = {
    .name = "impair",
    .summary = "pass samples from a pipe, a file or another radio through a scenario's channel",
    .usage = "SCENARIO [--from FILE|RADIO] [--to FILE|RADIO] [OPTIONS]",
    .example = "fadelink impair fade.yaml --rate 2MHz --from gr:tcp://127.0.0.1:5555 "
               "--to gr:tcp://127.0.0.1:5556",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .run = run,
};
