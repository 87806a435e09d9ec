#include "tools/sweep/work.h"

#include <inttypes.h>

#include "nodes/base/memory.h"
#include "nodes/wire/transport/loop.h"
#include "tools/run/progress.h"
#include "tools/sweep/runs.h"

typedef struct {
    fl_sweep *sweep;
    fl_plan *plan;
    fl_folder *folder;
    size_t threads;

    fl_runs *runs;        /* for each point; zeroed until it is opened */
    size_t oldest, fresh; /* Every open point lies in [oldest, fresh). */
    fl_error failure;     /* to open one */

    size_t points, points_done;
    fl_progress_line line;
    bool unsaved;
    uint64_t next_save_ns;
} sweep_work;

static fl_runs *open_next_point(sweep_work *work)
{
    fl_sweep *sweep = work->sweep;
    while (work->fresh < work->plan->count && work->failure.status == FL_DONE) {
        const size_t index = work->fresh++;
        if (!fl_shard_has(sweep->shard, index) || sweep->points[index].done)
            continue;
        fl_error error;
        const fl_scenario *scenario = fl_plan_scenario(work->plan, &sweep->grid, index, &error);
        if (!scenario) {
            work->failure = error;
            return NULL;
        }
        work->runs[index] = fl_runs_start(scenario, sweep->rule, &sweep->points[index]);
        return &work->runs[index];
    }
    return NULL;
}

static fl_runs *least_busy_point(sweep_work *work)
{
    fl_runs *best = NULL;
    for (fl_runs *runs = work->runs + work->oldest; runs < work->runs + work->fresh; runs++)
        if (runs->point && fl_runs_wanted(runs) && (!best || runs->job_count < best->job_count))
            best = runs;
    return best;
}

/* A point's second run at once may prove unneeded, so each thread keeps to a point of its own until
 * there are no more. Then they share, and do not go far ahead of a slow run. */
static fl_job *next_run(void *context)
{
    sweep_work *work = context;
    fl_runs *open = least_busy_point(work);
    fl_runs *fresh = open && !open->job_count ? NULL : open_next_point(work);
    if (!fresh && !(open && open->job_count < 2 * work->threads))
        return NULL;
    fl_job *job = fl_runs_next(fresh ? fresh : open);
    job->allow_exec = work->plan->allow_exec;
    return job;
}

/* Off a terminal, as in a cluster's log, each point gets a line. */
static void tell_done(sweep_work *work, size_t index)
{
    const fl_tally *tally = &work->sweep->points[index].tally;
    work->points_done++;
    if (!work->line.on_terminal)
        fprintf(stderr, "[%zu/%zu] %s: %" PRIu64 " of %" PRIu64 " frames lost\n", work->points_done,
                work->points, fl_grid_phrase(&work->sweep->grid, index).text, tally->frames_lost,
                tally->frames);
}

static bool finish_run(void *context, fl_job *job, fl_error *error)
{
    sweep_work *work = context;
    fl_runs *runs = ((fl_run_job *)job)->owner;
    const size_t index = (size_t)(runs - work->runs);
    const bool ran = job->results, was_done = runs->point->done;
    *error = job->error;
    fl_runs_finish((fl_run_job *)job);
    work->unsaved = true;

    if (runs->point->done && !was_done)
        tell_done(work, index);
    if (runs->point->done && !runs->job_count) {
        fl_plan_release(work->plan, index);
        *runs = (fl_runs){0};
    }
    while (work->oldest < work->fresh && !work->runs[work->oldest].point)
        work->oldest++;
    return ran || fl_fail_at(error, "with %s: ", fl_grid_phrase(&work->sweep->grid, index).text);
}

static void show_progress(sweep_work *work, uint64_t now_ns)
{
    if (!fl_progress_line_due(&work->line, now_ns))
        return;
    fl_phrase text = fl_phrase_of("%zu of %zu points in %.0f s", work->points_done, work->points,
                                  (double)(now_ns - work->line.started_ns) / 1e9);
    const fl_runs *oldest = &work->runs[work->oldest];
    if (work->oldest < work->fresh)
        fl_phrase_add(&text, "; %" PRIu64 " of %" PRIu64 " frames at %s", fl_runs_frames(oldest),
                      oldest->limit.frames, fl_grid_phrase(&work->sweep->grid, work->oldest).text);
    fl_progress_line_draw(&work->line, text.text);
}

/* Saves once a second, or more seldom if that would take over a fiftieth of the time. */
static bool attend(void *context, fl_error *error)
{
    sweep_work *work = context;
    const uint64_t now_ns = fl_now_ns();
    show_progress(work, now_ns);
    if (!work->folder || !work->unsaved || now_ns < work->next_save_ns)
        return true;
    work->unsaved = false;
    const bool saved = fl_sweep_save(work->sweep, work->folder, error);
    work->next_save_ns = now_ns + FL_SECOND_NS + 50 * (fl_now_ns() - now_ns);
    return saved;
}

bool fl_sweep_work(fl_sweep *sweep, fl_plan *plan, fl_folder *folder, size_t threads,
                   fl_error *error)
{
    sweep_work work = {
        .sweep = sweep,
        .plan = plan,
        .folder = folder,
        .threads = threads,
        .runs = fl_alloc(plan->count, sizeof *work.runs),
        .points = fl_sweep_points(sweep),
        .points_done = fl_sweep_points_done(sweep),
        .line = fl_progress_line_start(&(fl_timing){0}, fl_now_ns()),
    };
    const bool ran =
        fl_pool_run(threads, (fl_job_source){next_run, finish_run, attend, &work}, error);
    fl_progress_line_erase(&work.line);
    for (size_t i = work.oldest; i < work.fresh; i++)
        if (work.runs[i].point)
            fl_runs_free(&work.runs[i]);
    free(work.runs);
    if (ran)
        *error = work.failure;
    return error->status == FL_DONE;
}
