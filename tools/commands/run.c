/* fadelink run: a scenario from its file to its verdict. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "nodes/wire/pacer.h"
#include "tools/commands/options/access.h"
#include "tools/commands/options/payload.h"
#include "tools/commands/options/scenario.h"
#include "tools/radio/sigmf/writer.h"
#include "tools/recording/recorder.h"
#include "tools/report/report.h"
#include "tools/run/run.h"
#include "tools/scenario/amend.h"

static bool refuse_together(const fl_arguments *arguments, const char *one, const char *other,
                            fl_error *error)
{
    return !fl_option_given(arguments, one) || !fl_option_given(arguments, other) ||
           fl_fail(error, FL_BAD_INPUT, "--%s and --%s cannot be used together", one, other);
}

static bool read_transport(const fl_arguments *arguments, fl_transport *transport, fl_error *error)
{
    const char *name = fl_option_text(arguments, "transport");
    *transport = name && strcmp(name, "tcp") == 0 ? FL_TRANSPORT_TCP : FL_TRANSPORT_IPC;
    return !name || *transport == FL_TRANSPORT_TCP || strcmp(name, "ipc") == 0 ||
           fl_fail(error, FL_BAD_INPUT, "--transport takes ipc or tcp, not '%s'", name);
}

static bool read_options(const fl_arguments *arguments, fl_run_options *options,
                         fl_entrances *entrances, fl_error *error)
{
    const char *endpoint = fl_option_text(arguments, "listen");
    *options = (fl_run_options){
        .in_process = fl_option_given(arguments, "in-process"),
        .spawn = !fl_option_given(arguments, "no-spawn"),
        .stall_timeout_s = 10,
        .named = fl_option_given(arguments, "name"),
    };
    if (fl_option_given(arguments, "watch")) {
        options->speed = 1;
        options->watch_output = fl_option_given(arguments, "json") ? STDERR_FILENO : STDOUT_FILENO;
    }
    if (!options->spawn && !endpoint)
        return fl_fail(error, FL_BAD_INPUT,
                       "--no-spawn needs --listen ENDPOINT, for the nodes to --connect to");
    return refuse_together(arguments, "in-process", "listen", error) &&
           refuse_together(arguments, "in-process", "transport", error) &&
           refuse_together(arguments, "listen", "transport", error) &&
           read_transport(arguments, &options->transport, error) &&
           fl_launcher_access_from_arguments(arguments, options, entrances, error) &&
           fl_option_number(arguments, "speed", FL_MIN_SPEED, FL_MAX_SPEED, &options->speed,
                            error) &&
           fl_option_seconds(arguments, "stall-timeout", 0.5, 1e6, &options->stall_timeout_s,
                             error);
}

/* The scenario that was saved at the start is out of date if the run was steered. An endless run
 * that was cut off replays as far as it came. */
static bool save_as_run(fl_scenario *scenario, size_t first_events, fl_results *results,
                        fl_error *error)
{
    const fl_summary *summary = fl_results_summary(results);
    const bool cut_off = isinf(scenario->duration_s) && summary->tally.frames;
    if (cut_off)
        fl_scenario_cut(scenario, summary->tally.frames);
    return (!cut_off && !summary->stopped && scenario->n_timeline == first_events) ||
           fl_results_save_scenario(results, fl_scenario_save, error);
}

/* The files of --out and --record. */
typedef struct {
    fl_results *results;
    const char *record;
    fl_recorder *recorder;
    bool begun;
} run_files;

static bool begin_files(void *context, fl_error *error)
{
    run_files *files = context;
    if (!fl_results_start_files(files->results, error) ||
        !fl_results_save_scenario(files->results, fl_scenario_save, error))
        return false;
    if (files->record)
        files->recorder = fl_recorder_create(files->record, files->results, error);
    files->begun = files->recorder || !files->record;
    return files->begun;
}

/* What was scored is written and shown even if the run broke. The first failure is the one told. */
static bool run_and_show(const fl_arguments *arguments, fl_scenario *scenario,
                         fl_run_options options, run_files *files, fl_error *error)
{
    fl_results *results = files->results;
    double wall_seconds;
    const size_t first_events = scenario->n_timeline;
    options.on_start = (fl_start_hook){begin_files, files};
    bool ran = fl_run(scenario, &options, results, &wall_seconds, error);
    if (!files->begun)
        return false;
    fl_error ignored;
    ran &= save_as_run(scenario, first_events, results, ran ? error : &ignored);
    const bool finished = fl_results_finish(results, wall_seconds, ran ? error : &ignored);
    ran = fl_recorder_close(files->recorder, ran && finished ? error : &ignored) && ran;
    if (!finished || (!ran && error->status == FL_BAD_INPUT))
        return false;
    if (fl_option_given(arguments, "json"))
        fl_results_print_json(results, stdout);
    else
        fl_results_print_text(results, stdout);
    return ran && fl_payload_check(options.payload, error) &&
           (!fl_results_failed(results) || fl_fail(error, FL_EXPECTATION_FAILED, "%s", ""));
}

/* However the run ended, it gets its page. A failure to write that matters more than a failed
 * expectation, and less than whatever broke the run. */
static bool add_page(const char *folder, bool passed, fl_error *error)
{
    fl_error own;
    if (!folder || fl_report_write_in(folder, &own))
        return passed;
    if (passed || error->status == FL_EXPECTATION_FAILED)
        fl_fail(error, FL_RUN_BROKE, "%s", own.message);
    return false;
}

static bool run_scenario(const fl_arguments *arguments, fl_scenario *scenario,
                         fl_run_options *options, fl_error *error)
{
    if (options->listen && !fl_check_separable(scenario, error))
        return false;
    options->in_process |= scenario->receiver->sync == FL_SYNC(IDEAL);

    /* Before --out replaces any earlier results. */
    const char *record = fl_option_text(arguments, "record");
    if (record && !fl_sigmf_check_name(record, error))
        return false;

    const char *folder = fl_option_text(arguments, "out");
    run_files files = {.results = fl_results_create(scenario, folder, error), .record = record};
    if (!files.results)
        return false;
    bool passed = run_and_show(arguments, scenario, *options, &files, error);
    passed = files.begun && add_page(folder, passed, error);
    fl_results_destroy(files.results);
    return passed;
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    fl_run_options options;
    fl_entrances entrances;
    fl_phrase name;
    if (!read_options(arguments, &options, &entrances, error) ||
        !fl_name_from_arguments(arguments, &name, error))
        return false;
    options.name = name.text;
    fl_scenario *scenario = fl_scenario_to_run(arguments, arguments->operands[0], error);
    if (!scenario)
        return false;
    const bool passed = fl_payload_from_arguments(arguments, scenario, &options, error) &&
                        run_scenario(arguments, scenario, &options, error);
    fl_payload_close(options.payload);
    fl_scenario_free(scenario);
    return passed;
}

static const fl_option options[] = {
    {"json", NULL, "print the summary as JSON"},
    {"out", "DIR", "write the results into this folder"},
    {"record", "NAME", "write the received samples to NAME.sigmf-data and NAME.sigmf-meta"},
    FL_SCENARIO_OPTIONS,
    FL_ALLOW_EXEC_OPTION,
    FL_PAYLOAD_OPTIONS,
    {"speed", "X", "pace the link: 1 is real time (default: unpaced)"},
    {"watch", NULL, "show the live view, in real time unless --speed is given"},
    {"name", "NAME", "what watch and ctl call this link (default: the file's name)"},
    {"in-process", NULL, "step the three nodes in one process"},
    {"transport", "ipc|tcp", "what joins the processes (default: ipc)"},
    {"no-spawn", NULL, "wait for nodes that are started by hand"},
    {"listen", "ENDPOINT", "where nodes connect: ipc://PATH or tcp://ADDRESS:PORT"},
    FL_LAUNCHER_ACCESS_OPTIONS,
    {"stall-timeout", "SECONDS", "end the run if a node is silent this long (default: 10)"},
    {0},
};

const fl_command fl_run_command = {
    .name = "run",
    .summary = "run a scenario, score it and check its expectations",
    .usage = "SCENARIO [OPTIONS]",
    .example = "fadelink run link.yaml --set channel.snr=15dB --out results",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .run = run,
};
