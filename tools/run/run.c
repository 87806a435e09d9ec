#include "tools/run/run.h"

#include <inttypes.h>

#include "nodes/wire/pacer.h"
#include "nodes/wire/transport/gate.h"
#include "nodes/wire/transport/socket_folder.h"
#include "tools/run/children.h"
#include "tools/run/hub.h"
#include "tools/run/in_process.h"
#include "tools/run/live/viewer.h"
#include "tools/run/progress.h"
#include "tools/scenario/exec.h"

typedef struct {
    fl_scenario *scenario;
    const fl_run_options *options;
    fl_results *results;
    const fl_timing *timing; /* the results', which follows a stop */
    fl_loop *loop;
    fl_progress_line progress;
    uint64_t attended_ns;

    fl_steering *steering; /* NULL if the run has no name */
    bool more_requests;
    fl_viewer *viewer;

    fl_pacer pacer; /* in one process */

    fl_hub *hub; /* in three */
    fl_children *children;
} launcher;

/* Waits, and then sees to the user: the progress line, Ctrl-C and live traffic. */
static bool attend(launcher *run, uint64_t deadline_ns, fl_error *error)
{
    fl_loop_wait(run->loop, run->more_requests ? 0 : deadline_ns);
    run->attended_ns = fl_now_ns();
    if (!fl_viewer_is_running(run->viewer))
        fl_progress_line_update(&run->progress, run->results, run->attended_ns);
    return fl_loop_check_signals(run->loop, error) &&
           fl_payload_serve(run->options->payload, error);
}

static void serve_viewers(launcher *run)
{
    if (!run->steering)
        return;
    fl_steering_start(run->steering);
    if (fl_viewer_has_quit(run->viewer))
        fl_steering_stop(run->steering);
    run->more_requests = fl_steering_serve(run->steering);
}

/* Does in one process what the nodes' shells do in three. */
static void obey(launcher *run, const fl_cores *cores, fl_node_command *command)
{
    fl_acknowledgement done = FADELINK__ACKNOWLEDGEMENT__INIT;
    done.id = command->id;
    if (command->action_case != FL_NODE_COMMAND(EVENT)) {
        done.sample = (cores->period + run->pacer.steps) * run->timing->frame_symbols;
        done.refusal = fl_pacer_obey(&run->pacer, command, fl_now_ns());
    } else {
        if (fl_role_obeying(command) == FL_ROLE(TX))
            fl_tx_start_event(cores->tx, command->event);
        else
            fl_channel_start_event(cores->channel, command->event);
        done.sample = command->event->at_sample;
    }
    fl_steering_acknowledge(run->steering, &done);
}

static bool attend_and_serve(launcher *run, uint64_t deadline_ns, fl_error *error)
{
    if (!attend(run, deadline_ns, error))
        return false;
    serve_viewers(run);
    return true;
}

static bool while_waiting(void *run, fl_error *error)
{
    return attend_and_serve(run, 0, error);
}

/* A paused link attends before it sleeps, so that whoever asked for a step hears of it. */
static bool before_period(void *context, const fl_cores *cores, fl_error *error)
{
    launcher *run = context;
    const bool overdue = fl_now_ns() >= run->attended_ns + 10 * FL_MILLISECOND_NS;
    bool going = !(overdue || run->pacer.paused) || attend_and_serve(run, 0, error);
    while (going) {
        for (fl_node_command *next; run->steering && (next = fl_steering_next(run->steering));)
            obey(run, cores, next);
        if (fl_pacer_take(&run->pacer, 1, fl_now_ns()))
            return true;
        going = attend_and_serve(run, fl_pacer_next_ns(&run->pacer), error);
    }
    return false;
}

static bool run_in_one_process(launcher *run, fl_error *error)
{
    run->pacer = fl_pacer_start(run->timing, run->options->speed, fl_now_ns());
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

/* After a stop the nodes run on, and the run is over once the scorer has its frames. */
static bool has_ended(const launcher *run)
{
    const fl_summary *summary = fl_results_summary(run->results);
    return fl_hub_ended(run->hub) ||
           (summary->stopped && summary->tally.frames == run->timing->frames);
}

/* Children start within moments, so requests wait for them instead of being refused. */
static bool serve_while_starting(launcher *run, fl_error *error)
{
    if (run->children)
        return true;
    run->progress = fl_progress_line_start(run->timing, run->attended_ns);
    run->more_requests = run->steering && fl_steering_serve(run->steering);
    return !fl_viewer_has_quit(run->viewer) || fl_fail(error, FL_INTERRUPTED, "interrupted");
}

static bool supervise(launcher *run, fl_error *error)
{
    uint64_t next_tick_ns = 0;
    for (bool busy = true; !has_ended(run);) {
        if (!attend(run, busy ? 0 : next_tick_ns, error))
            return false;
        if (!fl_hub_serve(run->hub, &busy, error) ||
            (run->children && !fl_children_check(run->children, error)))
            return false;
        if (fl_hub_started(run->hub))
            serve_viewers(run);
        else if (!serve_while_starting(run, error))
            return false;
        fl_hub_carry_commands(run->hub);
        if (run->attended_ns < next_tick_ns)
            continue;
        next_tick_ns = run->attended_ns + FL_SECOND_NS / FL_HUB_TICKS_PER_SECOND;
        if (!fl_hub_tick(run->hub, error))
            return false;
    }
    const uint64_t scored = fl_results_progress(run->results).frames;
    return scored == run->timing->frames ||
           fl_fail(error, FL_RUN_BROKE, "the nodes ended after %" PRIu64 " of %" PRIu64 " frames",
                   scored, run->timing->frames);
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
    const bool done = start_nodes(run, error) && supervise(run, error);
    stop_nodes(run, done ? &(fl_error){FL_DONE, "the run is complete"} : error);
    /* Ctrl-C reaches the nodes too, and the news of their end may have come first. */
    if (!done)
        fl_loop_check_signals(run->loop, error);
    return done;
}

static bool open_gate(launcher *run, fl_error *error)
{
    if (!run->options->access.keyed)
        return true;
    fl_gate *gate = fl_gate_open(run->loop, error);
    return gate && fl_gate_start(gate, run->options->allowed, error);
}

/* A run that nobody asked to watch or name goes ahead even if it cannot listen. */
static bool open_to_viewers(launcher *run, fl_error *error)
{
    const fl_run_options *options = run->options;
    fl_error failure;
    if (options->name)
        run->steering = fl_steering_open(run->loop, run->scenario, options, run->results, &failure);
    if (!run->steering && (options->named || options->watch_output || options->control)) {
        *error = failure;
        return false;
    }
    return true;
}

static bool open_hub(launcher *run, fl_error *error)
{
    if (run->options->in_process)
        return true;
    run->hub =
        fl_hub_create(run->loop, run->scenario, run->options, run->results, run->steering, error);
    return run->hub != NULL;
}

static void close_hub(launcher *run)
{
    if (!run->hub)
        return;
    fl_hub_destroy(run->hub);
    fl_clear_abandoned_folders();
}

static bool begin(launcher *run, fl_error *error)
{
    const fl_run_options *options = run->options;
    /* Nodes that are started by hand may yet be refused, so then the hub calls the hook. */
    if ((options->in_process || options->spawn) && !fl_start_hook_call(options->on_start, error))
        return false;
    run->progress = fl_progress_line_start(run->timing, fl_now_ns());
    if (options->watch_output)
        run->viewer = fl_viewer_start(run->loop, &fl_steering_address(run->steering)->endpoint,
                                      options->watch_output, error);
    return run->viewer || !options->watch_output;
}

static bool run_link(launcher *run, fl_error *error)
{
    fl_payload_attach(run->options->payload, run->loop, run->results);
    const bool done = run->options->in_process ? run_in_one_process(run, error)
                                               : run_in_three_processes(run, error);
    fl_payload_detach(run->options->payload, run->loop);
    return done;
}

bool fl_run(fl_scenario *scenario, const fl_run_options *options, fl_results *results,
            double *wall_seconds, fl_error *error)
{
    launcher run = {scenario, options, results, &fl_results_summary(results)->timing,
                    .loop = fl_loop_create(error)};
    run.progress = fl_progress_line_start(run.timing, fl_now_ns());
    const bool done = run.loop && open_gate(&run, error) && open_to_viewers(&run, error) &&
                      open_hub(&run, error) && begin(&run, error) && run_link(&run, error);
    close_hub(&run);
    *wall_seconds = (double)(fl_now_ns() - run.progress.started_ns) / 1e9;
    fl_progress_line_erase(&run.progress);
    fl_steering_close(run.steering, done ? NULL : error);
    fl_viewer_end(run.viewer);
    fl_loop_destroy(run.loop);
    return done;
}
