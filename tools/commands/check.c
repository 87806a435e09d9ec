/* fadelink check: loads scenarios as a run would, and says what each amounts to. */
#include <inttypes.h>
#include <math.h>

#include "nodes/base/time/timing.h"
#include "tools/commands/options/scenario.h"
#include "tools/scenario/exec.h"
#include "tools/scenario/keys/keys.h"

static void print_count(const char *before, uint64_t count, const char *noun)
{
    printf("%s%" PRIu64 " %s%s", before, count, noun, count == 1 ? "" : "s");
}

static fl_quantity_text time_of(const fl_timing *timing, uint64_t samples)
{
    return fl_quantity_round((double)samples / timing->symbol_rate_bd, FL_UNIT_SECONDS, 6);
}

static void print_trace(const fl_timing *timing, const fl_event *event)
{
    const Fadelink__Trace *trace = event->trace;
    double least = trace->values[0], most = least;
    for (size_t i = 1; i < trace->n_values; i++) {
        least = fmin(least, trace->values[i]);
        most = fmax(most, trace->values[i]);
    }
    const fl_key key = fl_setting_key(event->setting);
    printf("  trace %s: %s from %s to %s", trace->file, key.path,
           fl_quantity_round(least, key.unit, 6).text, fl_quantity_round(most, key.unit, 6).text);
    print_count(", ", trace->n_values, "row");
    printf(" from %s to %s\n", time_of(timing, event->at_sample + trace->offset_samples[0]).text,
           time_of(timing, event->at_sample + trace->offset_samples[trace->n_values - 1]).text);
}

static void print_taps(const fl_scenario *scenario, const fl_timing *timing)
{
    if (!scenario->channel->n_multipath)
        return;
    print_count("  ", scenario->channel->n_multipath, "tap");
    print_count(", after a delay of ", timing->path_samples, "sample");
    if (timing->guard_samples)
        printf(" (%" PRIu64 " more on a link)", timing->guard_samples);
    putchar('\n');
}

static void print_controller(const fl_scenario *scenario)
{
    if (fl_runs_command(scenario)) {
        fputs("  with --allow-exec, runs ", stdout);
        fl_write_command(scenario, stdout);
        putchar('\n');
    } else if (scenario->transmitter->adapt == FL_ADAPT(EXTERNAL)) {
        printf("  asks the controller at %s\n", scenario->transmitter->external->endpoint);
    }
}

static void print_scenario(const char *path, const fl_scenario *scenario)
{
    const fl_timing timing = fl_timing_of(scenario);
    const bool endless = fl_is_endless(&timing);
    printf("%s: ok\n  %s at %s", path,
           endless ? "forever" : fl_quantity_format(scenario->duration_s, FL_UNIT_SECONDS).text,
           fl_quantity_format(timing.symbol_rate_bd, FL_UNIT_BAUD).text);
    if (endless)
        fputs(": frames", stdout);
    else
        print_count(": ", timing.frames, "frame");
    printf(" of %s", time_of(&timing, timing.frame_symbols).text);
    print_count(", feedback after ", timing.feedback_frames, "frame");
    print_count("\n  ", scenario->n_timeline, "event");
    print_count(", ", scenario->n_expect, "expectation");
    putchar('\n');
    print_taps(scenario, &timing);
    print_controller(scenario);
    for (size_t i = 0; i < scenario->n_timeline; i++)
        if (scenario->timeline[i]->trace)
            print_trace(&timing, scenario->timeline[i]);
}

static bool check(const fl_arguments *arguments, fl_error *error)
{
    size_t bad = 0;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const char *path = arguments->operands[i];
        fl_scenario *scenario = fl_scenario_from_arguments(arguments, path, error);
        if (!scenario && arguments->operand_count == 1)
            return false;
        if (scenario)
            print_scenario(path, scenario);
        else
            fprintf(stderr, "fadelink: %s\n", error->message);
        fflush(stdout);
        bad += !scenario;
        fl_scenario_free(scenario);
    }
    return !bad || fl_fail(error, FL_BAD_INPUT, "%zu of %zu scenarios did not pass the check", bad,
                           arguments->operand_count);
}

const fl_command fl_check_command = {
    .name = "check",
    .summary = "check scenarios and their traces, without running them",
    .usage = "SCENARIO... [OPTIONS]",
    .example = "fadelink check scenarios/*.yaml",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .options = (const fl_option[]){FL_SCENARIO_OPTIONS, {0}},
    .run = check,
};
