/* fadelink sweep: a scenario at every point of a grid, for Monte Carlo curves. */
#include <inttypes.h>

#include "nodes/base/memory.h"
#include "tools/commands/options/scenario.h"
#include "tools/sweep/output.h"
#include "tools/sweep/work.h"

/* Runs are numbered in 32 bits, and one may be a single frame. */
static const uint64_t most_frames = 4000000000;

/* Counts as large as these are typed as 1e6. */
static bool read_count(const fl_arguments *arguments, const char *name, uint64_t *count,
                       fl_error *error)
{
    const char *text = fl_option_text(arguments, name);
    return !text || (fl_whole_parse(text, count, error) && *count >= 1 && *count <= most_frames) ||
           fl_fail(error, FL_BAD_INPUT, "--%s takes a whole number from 1 to %" PRIu64 ", not '%s'",
                   name, most_frames, text);
}

static bool read_grid(const fl_arguments *arguments, fl_grid *grid, fl_error *error)
{
    size_t count;
    const char **options = fl_option_texts(arguments, "vary", &count);
    bool valid = count || fl_fail(error, FL_BAD_INPUT,
                                  "sweep needs a key to vary, as in --vary channel.snr=0:10:1");
    for (size_t i = 0; valid && i < count; i++)
        valid = fl_grid_add(grid, options[i], error);
    free(options);
    return valid;
}

/* What is done is written even if the sweep was cut short. */
static bool work_in(fl_folder *folder, fl_sweep *sweep, fl_plan *plan, size_t jobs, fl_error *error)
{
    const size_t points = fl_sweep_points(sweep), done = fl_sweep_points_done(sweep);
    if (done)
        fprintf(stderr, "Resuming: %zu of %zu points are done.\n", done, points);
    const bool worked = fl_sweep_work(sweep, plan, folder, jobs, error);
    if (!fl_sweep_publish(sweep, folder, error))
        return false;
    if (folder && !worked && error->status == FL_INTERRUPTED)
        fl_fail(error, FL_INTERRUPTED,
                "interrupted with %zu of %zu points done; the same command resumes",
                fl_sweep_points_done(sweep), points);
    return worked;
}

static bool run_plan(const fl_arguments *arguments, fl_sweep *sweep, fl_plan *plan, fl_error *error)
{
    size_t jobs;
    if (!fl_jobs_from_arguments(arguments, &jobs, error) || !fl_plan_check(plan, sweep, error))
        return false;
    const char *out = fl_option_text(arguments, "out");
    fl_folder *folder =
        out ? fl_sweep_folder_open(out, sweep, fl_option_given(arguments, "restart"), error) : NULL;
    const bool done = (folder || !out) && work_in(folder, sweep, plan, jobs, error);
    fl_folder_close(folder);
    return done;
}

static bool sweep_scenario(const fl_arguments *arguments, fl_error *error)
{
    fl_sweep sweep = {0};
    fl_overrides overrides;
    bool done = fl_overrides_from_arguments(arguments, &overrides, error) &&
                read_grid(arguments, &sweep.grid, error) &&
                read_count(arguments, "errors", &sweep.rule.errors, error) &&
                read_count(arguments, "frames", &sweep.rule.frames, error) &&
                fl_shard_choose(&sweep.shard, fl_option_text(arguments, "shard"), error);
    if (done && sweep.shard.count > 1 && !fl_option_given(arguments, "out"))
        done = fl_fail(error, FL_BAD_INPUT, "a shard needs --out DIR, for merge to read");
    fl_plan plan = {
        .path = arguments->operands[0],
        .overrides = overrides.texts,
        .override_count = overrides.count,
        .allow_exec = fl_option_given(arguments, "allow-exec"),
    };
    done = done && run_plan(arguments, &sweep, &plan, error);
    fl_plan_free(&plan);
    fl_sweep_free(&sweep);
    free(overrides.texts);
    return done;
}

static const fl_option options[] = {
    {"vary", "KEY.PATH=VALUES", "FROM:TO:STEP, or a list with commas; may be repeated"},
    {"out", "DIR", "write sweep.csv and sweep.html here, or resume from here"},
    {"errors", "N", "stop a point once it has lost N frames"},
    {"frames", "N", "or at N frames (default: one run, or 100000 with --errors)"},
    FL_SCENARIO_OPTIONS,
    FL_ALLOW_EXEC_OPTION,
    FL_JOBS_OPTION,
    {"shard", "I/N", "work on part I of N (default: from a Slurm job array)"},
    {"restart", NULL, "discard the sweep that the folder holds"},
    {0},
};

const fl_command fl_sweep_command = {
    .name = "sweep",
    .summary = "run a scenario over ranges of its keys, and draw the curves",
    .usage = "SCENARIO --vary KEY.PATH=VALUES [OPTIONS]",
    .example = "fadelink sweep link.yaml --vary channel.snr=6:11:0.5 --errors 100 --out curves",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .run = sweep_scenario,
};
