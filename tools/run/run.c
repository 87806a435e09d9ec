#include "tools/run/run.h"

#include <inttypes.h>

#include "nodes/wire/pacer.h"
#include "nodes/wire/socket_folder.h"
#include "tools/run/children.h"
#include "tools/run/hub.h"
#include "tools/run/in_process.h"
#include "tools/run/progress.h"
#include "tools/scenario/exec.h"

typedef struct {
    const fl_scenario *scenario;
    const fl_run_options *options;
    fl_results *results;
    fl_timing timing;
    fl_loop *loop;
    fl_progress_line progress;
    uint64_t attended_ns;

    fl_pacer pacer; /* in one process */

    fl_hub *hub; /* in three */
    fl_children *children;
} launcher;

/* Waits, and then sees to the user: the progress line and Ctrl-C. */
static bool attend(launcher *run, uint64_t deadline_ns, fl_error *error)
{
    fl_loop_wait(run->loop, deadline_ns);
    run->attended_ns = fl_now_ns();
    fl_progress_line_update(&run->progress, run->results, run->attended_ns);
    return fl_loop_check_signals(run->loop, error);
}

static bool before_period(void *context, const fl_cores *cores, fl_error *error)
{
    (void)cores;
    launcher *run = context;
    while (fl_pacer_take(&run->pacer, 1, fl_now_ns()) == 0)
        if (!attend(run, fl_pacer_next_ns(&run->pacer), error))
            return false;
    return fl_now_ns() < run->attended_ns + 10 * FL_MILLISECOND_NS || attend(run, 0, error);
}

static bool while_waiting(void *run, fl_error *error)
{
    return attend(run, 0, error);
}

static bool run_in_one_process(launcher *run, fl_error *error)
{
    run->pacer = fl_pacer_start(&run->timing, run->options->speed, fl_now_ns());
    return fl_run_in_process(run->scenario, run->results, before_period, while_waiting, run, error);
}

static bool start_nodes(launcher *run, fl_error *error)
{
    const fl_endpoint *endpoint = fl_hub_endpoint(run->hub);
    if (!run->options->spawn) {
        fprintf(stderr, "Waiting for tx, channel and rx to --connect %s\n", endpoint->text);
        return true;
    }
    run->children = fl_children_start(run->loop, endpoint, fl_runs_command(run->scenario), error);
    return run->children != NULL;
}

static bool supervise(launcher *run, fl_error *error)
{
    uint64_t next_tick_ns = 0;
    for (bool busy = true; !fl_hub_ended(run->hub);) {
        if (!attend(run, busy ? 0 : next_tick_ns, error))
            return false;
        if (!run->children && !fl_hub_started(run->hub))
            run->progress = fl_progress_line_start(&run->timing, run->attended_ns);
        if (!fl_hub_serve(run->hub, &busy, error) ||
            (run->children && !fl_children_check(run->children, error)))
            return false;
        if (run->attended_ns < next_tick_ns)
            continue;
        next_tick_ns = run->attended_ns + FL_SECOND_NS / FL_HUB_TICKS_PER_SECOND;
        if (!fl_hub_tick(run->hub, error))
            return false;
    }
    const uint64_t scored = fl_results_progress(run->results).frames;
    return scored == run->timing.frames ||
           fl_fail(error, FL_RUN_BROKE, "the nodes ended after %" PRIu64 " of %" PRIu64 " frames",
                   scored, run->timing.frames);
}

/* The nodes get a second to go by themselves; a child that is frozen is then killed. */
static void stop_nodes(launcher *run, const fl_error *outcome)
{
    const uint64_t deadline_ns = fl_now_ns() + FL_SECOND_NS;
    while (fl_now_ns() < deadline_ns) {
        const bool disconnected = fl_hub_dismiss(run->hub, outcome);
        if (run->children ? !fl_children_running(run->children) : disconnected)
            break;
        fl_loop_wait(run->loop, fl_now_ns() + 5 * FL_MILLISECOND_NS);
    }
    fl_children_end(run->children);
}

static bool run_in_three_processes(launcher *run, fl_error *error)
{
    run->hub = fl_hub_create(run->loop, run->scenario, run->options, run->results, error);
    if (!run->hub)
        return false;
    const bool done = start_nodes(run, error) && supervise(run, error);
    stop_nodes(run, done ? &(fl_error){FL_DONE, "the run is complete"} : error);
    fl_hub_destroy(run->hub);
    fl_clear_abandoned_folders();
    /* Ctrl-C reaches the nodes too, and the news of their end may have come first. */
    if (!done)
        fl_loop_check_signals(run->loop, error);
    return done;
}

bool fl_run(const fl_scenario *scenario, const fl_run_options *options, fl_results *results,
            double *wall_seconds, fl_error *error)
{
    launcher run = {scenario, options, results, fl_timing_of(scenario),
                    .loop = fl_loop_create(error)};
    run.progress = fl_progress_line_start(&run.timing, fl_now_ns());
    const bool done = run.loop && (options->in_process ? run_in_one_process(&run, error)
                                                       : run_in_three_processes(&run, error));
    *wall_seconds = (double)(fl_now_ns() - run.progress.started_ns) / 1e9;
    fl_progress_line_erase(&run.progress);
    fl_loop_destroy(run.loop);
    return done;
}
