#include "tools/suite/suite.h"

#include "nodes/base/memory.h"
#include "tools/run/pool.h"
#include "tools/scenario/exec.h"
#include "tools/scenario/scenario.h"
#include "tools/suite/listing.h"

/* An entry while its cases run. A scenario is loaded when its turn comes, and freed after it. */
typedef struct {
    fl_scenario *scenario;
    size_t started, finished;
} entry_state;

typedef struct {
    fl_suite *suite;
    const fl_suite_options *options;
    fl_listing_style style;
    entry_state *states;
    size_t total, loaded;
    fl_status status; /* the gravest so far */
} suite_run;

typedef struct {
    fl_job job;
    size_t entry, seed_index;
} case_job;

static void show_finished(suite_run *run)
{
    fl_suite *suite = run->suite;
    while (suite->count < run->loaded &&
           run->states[suite->count].finished == suite->entries[suite->count].case_count) {
        const fl_suite_entry *entry = &suite->entries[suite->count++];
        for (size_t i = 0; i < entry->case_count; i++)
            suite->totals[entry->cases[i].outcome]++;
        fl_list_entry(&run->style, entry);
    }
}

static void record(suite_run *run, size_t entry, size_t seed_index, fl_case result,
                   fl_status status)
{
    run->suite->entries[entry].cases[seed_index] = result;
    run->status = status > run->status ? status : run->status;
    entry_state *state = &run->states[entry];
    if (++state->finished == run->suite->entries[entry].case_count) {
        fl_scenario_free(state->scenario);
        state->scenario = NULL;
    }
    show_finished(run);
}

static void load_next(suite_run *run)
{
    const size_t index = run->loaded++;
    fl_suite_entry *entry = &run->suite->entries[index];
    entry_state *state = &run->states[index];
    fl_error error;
    state->scenario = fl_scenario_load(entry->path, run->options->overrides,
                                       run->options->override_count, &error);
    entry->expectations = state->scenario ? state->scenario->n_expect : 0;
    entry->case_count = entry->expectations ? run->options->seeds : 1;
    entry->cases = fl_alloc(entry->case_count, sizeof *entry->cases);
    if (entry->expectations)
        return;
    if (state->scenario)
        fl_fail(&error, FL_BAD_INPUT,
                "%s has no expectations, so it could never fail; add one, as in "
                "'expect: [fer < 1%%]'",
                entry->path);
    state->started = 1;
    record(run, index, 0, fl_case_in_error(&error), error.status);
}

static bool has_case_waiting(const suite_run *run)
{
    return run->loaded &&
           run->states[run->loaded - 1].started < run->suite->entries[run->loaded - 1].case_count;
}

static fl_job *next_case(void *context)
{
    suite_run *run = context;
    while (!has_case_waiting(run) && run->loaded < run->total)
        load_next(run);
    if (!has_case_waiting(run))
        return NULL;
    entry_state *state = &run->states[run->loaded - 1];
    case_job *next = fl_alloc(1, sizeof *next);
    next->entry = run->loaded - 1;
    next->seed_index = state->started++;
    next->job.scenario = *state->scenario;
    next->job.allow_exec = run->options->allow_exec;
    if (run->options->first_seed)
        next->job.scenario.seed = *run->options->first_seed;
    next->job.scenario.seed += next->seed_index;
    return &next->job;
}

static void judge(suite_run *run, const case_job *done)
{
    const fl_job *job = &done->job;
    const fl_case_origin origin = {
        .path = run->suite->entries[done->entry].path,
        .overrides = run->options->overrides,
        .override_count = run->options->override_count,
        .runs_command = fl_runs_command(&job->scenario),
        .pinned_seed = run->states[done->entry].scenario->seed,
    };
    fl_case result = job->results ? fl_case_judged(fl_results_summary(job->results), &origin)
                                  : fl_case_in_error(&job->error);
    result.seed = job->scenario.seed;
    result.wall_seconds = job->wall_seconds;
    record(run, done->entry, done->seed_index, result,
           result.outcome == FL_CASE_FAILED ? FL_EXPECTATION_FAILED : job->error.status);
}

static bool finish_case(void *context, fl_job *job, fl_error *error)
{
    (void)error;
    if (job->error.status != FL_INTERRUPTED)
        judge(context, (case_job *)job);
    free(job);
    return true;
}

bool fl_suite_run(fl_suite *suite, char *const *paths, const fl_suite_options *options,
                  fl_error *error)
{
    suite_run run = {suite, options, fl_listing_style_of(paths), .status = FL_DONE};
    while (paths[run.total])
        run.total++;
    *suite = (fl_suite){.entries = fl_alloc(run.total, sizeof *suite->entries)};
    for (size_t i = 0; i < run.total; i++)
        suite->entries[i].path = paths[i];
    run.states = fl_alloc(run.total, sizeof *run.states);

    const bool ran =
        fl_pool_run(options->jobs, (fl_job_source){next_case, finish_case, NULL, &run}, error);
    suite->unfinished = run.total - suite->count;
    fl_list_totals(&run.style, suite);
    for (size_t i = 0; i < run.total; i++)
        fl_scenario_free(run.states[i].scenario);
    free(run.states);
    return ran && (run.status == FL_DONE || fl_fail(error, run.status, "%s", ""));
}

void fl_suite_free(fl_suite *suite)
{
    for (size_t i = 0; i < suite->count + suite->unfinished; i++) {
        for (size_t j = 0; j < suite->entries[i].case_count; j++)
            free(suite->entries[i].cases[j].details);
        free(suite->entries[i].cases);
    }
    free(suite->entries);
}
