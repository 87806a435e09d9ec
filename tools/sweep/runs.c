#include "tools/sweep/runs.h"

#include <math.h>

#include "nodes/base/memory.h"

/* Without --frames, a point that waits for errors gives up here. */
static const uint64_t patience_frames = 100000;

fl_runs fl_runs_start(const fl_scenario *scenario, fl_stop_rule rule, fl_point *point)
{
    if (!point->runs)
        *point = fl_point_start(scenario);
    const uint64_t run_frames = fl_timing_of(scenario).frames;
    fl_stop_rule limit = {rule.errors ? rule.errors : UINT64_MAX, rule.frames};
    if (!limit.frames)
        limit.frames = rule.errors && run_frames < patience_frames ? patience_frames : run_frames;
    /* Half a timeline would weigh its early events above its late ones. */
    if (scenario->n_timeline)
        limit.frames = (limit.frames + run_frames - 1) / run_frames * run_frames;
    return (fl_runs){scenario, point, limit, run_frames, .next_number = point->runs};
}

bool fl_runs_wanted(const fl_runs *runs)
{
    return !runs->point->done && runs->next_number * runs->run_frames < runs->limit.frames;
}

static void count_frame(void *context, const fl_scored_frame *frame)
{
    fl_run_job *run = context;
    if (!isnan(frame->bit_errors))
        fl_clusters_add(&run->bits_by_frame, frame->bit_errors, frame->payload_bits);
    run->frames_lost += !frame->delivered;
    if (++run->frames == run->allowed.frames || run->frames_lost == run->allowed.errors)
        run->job.enough = true;
}

/* Where errors come in fades, stopping at an error would stop in a fade, and count it too heavily.
 * Such a run goes on to its end. */
static uint64_t errors_allowed(const fl_runs *runs)
{
    return runs->point->steady ? runs->limit.errors - runs->point->tally.frames_lost : UINT64_MAX;
}

fl_job *fl_runs_next(fl_runs *runs)
{
    fl_run_job *run = fl_alloc(1, sizeof *run);
    run->owner = runs;
    run->number = runs->next_number++;
    run->allowed =
        (fl_stop_rule){errors_allowed(runs), runs->limit.frames - run->number * runs->run_frames};
    run->job.scenario = *runs->scenario;
    /* The stride keeps apart the runs of neighbouring seeds, which a sweep may also vary. */
    run->job.scenario.seed += run->number << 32;
    run->job.observer = (fl_observer){.frame = count_frame, .context = run};
    run->next = runs->jobs;
    runs->jobs = run;
    runs->job_count++;
    return &run->job;
}

static void abandon_all(fl_runs *runs)
{
    for (fl_run_job *run = runs->jobs; run; run = run->next)
        run->job.enough = run->abandoned = true;
    runs->next_number = runs->point->runs;
}

/* A run that started early did not know how many errors those before it would find. If it went past
 * the error that ends the point, it is made again, to stop there. */
static void count_run(fl_runs *runs, fl_run_job *run)
{
    fl_point *point = runs->point;
    const uint64_t allowed = errors_allowed(runs);
    const bool overshot = run->frames_lost >= allowed && run->allowed.errors != allowed;
    if (!overshot)
        fl_point_add_run(point, &run->tally, &run->bits_by_frame);
    run->abandoned = true;
    point->done =
        point->tally.frames_lost >= runs->limit.errors || point->tally.frames >= runs->limit.frames;
    if (overshot || point->done)
        abandon_all(runs);
}

static fl_run_job *run_in_turn(const fl_runs *runs)
{
    fl_run_job *run = runs->jobs;
    while (run && (!run->ended || run->abandoned || run->number != runs->point->runs))
        run = run->next;
    return run;
}

static void free_spent_jobs(fl_runs *runs)
{
    for (fl_run_job **link = &runs->jobs; *link;) {
        fl_run_job *run = *link;
        if (!run->ended || !run->abandoned) {
            link = &run->next;
            continue;
        }
        *link = run->next;
        runs->job_count--;
        free(run);
    }
}

void fl_runs_finish(fl_run_job *job)
{
    fl_runs *runs = job->owner;
    job->ended = true;
    if (job->job.results)
        job->tally = fl_results_summary(job->job.results)->tally;
    else
        job->abandoned = true;
    for (fl_run_job *run; (run = run_in_turn(runs));)
        count_run(runs, run);
    free_spent_jobs(runs);
}

void fl_runs_free(fl_runs *runs)
{
    abandon_all(runs);
    free_spent_jobs(runs);
}

uint64_t fl_runs_frames(const fl_runs *runs)
{
    uint64_t frames = runs->point->tally.frames;
    for (const fl_run_job *run = runs->jobs; run; run = run->next)
        frames += run->abandoned ? 0 : run->frames;
    return frames;
}
