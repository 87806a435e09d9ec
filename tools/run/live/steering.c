#include "tools/run/live/steering.h"

#include "control/service.h"
#include "nodes/base/memory.h"
#include "tools/run/live/actions.h"
#include "tools/run/live/monitor.h"
#include "tools/scenario/amend.h"

enum {
    REQUESTS_PER_TURN = 8, /* few enough that a flood cannot keep the launcher from the link */
    MAX_ACTIONS = 64,      /* under way at once */
};

typedef enum {
    IDLE,
    TO_CARRY,
    CARRIED,
    SETTLING, /* acknowledged; the reply waits until the state shows the result */
} stage;

typedef struct {
    stage stage;
    fl_asker asker;
    fl_node_command command;
    uint64_t sample;
} action;

struct fl_steering {
    fl_scenario *scenario;
    fl_results *results;
    const fl_summary *summary;
    fl_address address;
    fl_socket_folder *folder;
    fl_board *board;
    fl_state *state;
    fl_monitor *monitor;
    fl_service *service;

    action actions[MAX_ACTIONS]; /* by their command's id, in a ring */
    uint64_t taken, carried;
    bool stopping;
};

static void refresh(void *monitor)
{
    fl_monitor_refresh(monitor);
}

static bool open_control(fl_steering *steering, fl_loop *loop, const fl_run_options *options,
                         fl_error *error)
{
    const fl_endpoint *endpoint =
        fl_service_listen_also(steering->service, loop, options->control, &options->access, error);
    if (endpoint)
        fprintf(stderr, "Viewers can --connect %s\n", endpoint->text);
    return endpoint != NULL;
}

fl_steering *fl_steering_open(fl_loop *loop, fl_scenario *scenario, const fl_run_options *options,
                              fl_results *results, fl_error *error)
{
    fl_steering *steering = fl_alloc(1, sizeof *steering);
    steering->scenario = scenario;
    steering->results = results;
    steering->summary = fl_results_summary(results);
    steering->board = fl_board_create();
    steering->state = fl_board_state(steering->board);
    steering->state->name = steering->address.name;
    steering->state->speed = options->speed;
    steering->monitor = fl_monitor_create(results, steering->board);
    steering->folder = fl_directory_claim(options->name, options->named, &steering->address, error);
    if (steering->folder)
        steering->service =
            fl_service_open(loop, &steering->address.endpoint,
                            (fl_host){steering->board, refresh, steering->monitor}, error);
    if (steering->service && (!options->control || open_control(steering, loop, options, error)))
        return steering;
    fl_steering_close(steering, error);
    return NULL;
}

const fl_address *fl_steering_address(const fl_steering *steering)
{
    return &steering->address;
}

void fl_steering_start(fl_steering *steering)
{
    if (steering->state->phase == FL_PHASE(STARTING))
        steering->state->phase = FL_PHASE(RUNNING);
}

static void take_action(fl_steering *steering, const fl_request *request, const fl_asker *asker)
{
    action *next = &steering->actions[steering->taken % MAX_ACTIONS];
    fl_node_command command = FADELINK__COMMAND__INIT;
    const uint64_t now = steering->summary->tally.frames * steering->state->frame_symbols;
    fl_error error;
    const char *refusal = steering->state->phase == FL_PHASE(STARTING) ? "the run has not started"
                          : steering->stopping                         ? "the run is ending"
                          : next->stage != IDLE ? "too many actions are under way"
                          : !fl_action_translate(steering->scenario, now, request, &command, &error)
                              ? error.message
                              : NULL;
    if (refusal) {
        fl_service_refuse(steering->service, asker, refusal);
        return;
    }
    command.id = steering->taken++;
    *next = (action){TO_CARRY, *asker, command, 0};
    steering->stopping = command.action_case == FL_NODE_COMMAND(STOP);
}

void fl_steering_stop(fl_steering *steering)
{
    fl_request request = FADELINK__CONTROL_REQUEST__INIT;
    request.action_case = FL_ACTION(STOP);
    /* The reply goes to a peer that does not exist. */
    if (!steering->stopping)
        take_action(steering, &request, &(fl_asker){.peer.size = 1});
}

fl_node_command *fl_steering_next(fl_steering *steering)
{
    if (steering->carried == steering->taken)
        return NULL;
    action *next = &steering->actions[steering->carried++ % MAX_ACTIONS];
    next->stage = CARRIED;
    return &next->command;
}

static void stop_at(fl_steering *steering, uint64_t sample)
{
    const fl_timing *timing = &steering->summary->timing;
    const uint64_t frames = sample ? sample / timing->frame_symbols : 1;
    if (frames >= timing->frames)
        return;
    fl_results_stop_after(steering->results, frames);
    fl_scenario_cut(steering->scenario, frames);
}

static void record(fl_steering *steering, action *done)
{
    const fl_node_command *command = &done->command;
    fl_state *state = steering->state;
    switch (command->action_case) {
    case FL_NODE_COMMAND(EVENT):
        command->event->at_sample = done->sample;
        fl_scenario_insert(steering->scenario, command->event);
        fl_results_add_event(steering->results, command->event);
        fl_monitor_add_event(steering->monitor, command->event);
        break;
    case FL_NODE_COMMAND(SPEED):
        state->speed = command->speed;
        break;
    case FL_NODE_COMMAND(STOP):
        stop_at(steering, done->sample);
        done->sample = steering->summary->timing.frames * state->frame_symbols;
        break;
    case FL_NODE_COMMAND(STEP):
        done->sample += state->frame_symbols;
        state->phase = FL_PHASE(PAUSED);
        break;
    default:
        state->phase =
            command->action_case == FL_NODE_COMMAND(PAUSE) ? FL_PHASE(PAUSED) : FL_PHASE(RUNNING);
    }
}

/* A pause or a step is answered once the frames before it are scored, and a stop once the run has
 * ended, so that a script can rely on what it sees next. */
static bool has_settled(const fl_steering *steering, const action *done)
{
    const fl_timing *timing = &steering->summary->timing;
    const Fadelink__Command__ActionCase kind = done->command.action_case;
    if (fl_is_over(steering->state))
        return true;
    if (kind != FL_NODE_COMMAND(PAUSE) && kind != FL_NODE_COMMAND(STEP))
        return kind != FL_NODE_COMMAND(STOP);
    const uint64_t periods = steering->summary->tally.frames + timing->delay_frames;
    return periods * timing->frame_symbols >= done->sample;
}

static void settle(fl_steering *steering)
{
    for (uint64_t i = 0; i < MAX_ACTIONS; i++) {
        action *done = &steering->actions[(steering->taken + i) % MAX_ACTIONS];
        if (done->stage != SETTLING || !has_settled(steering, done))
            continue;
        fl_service_acknowledge(
            steering->service, &done->asker, (double)done->sample / steering->state->symbol_rate_bd,
            fl_action_phrase(&done->command, steering->state->symbol_rate_bd).text);
        done->stage = IDLE;
    }
}

static void abandon(fl_steering *steering, action *refused, const char *why)
{
    fl_service_refuse(steering->service, &refused->asker, why);
    if (refused->command.action_case == FL_NODE_COMMAND(EVENT))
        fl_event_free(refused->command.event);
    refused->stage = IDLE;
}

bool fl_steering_acknowledge(fl_steering *steering, const fl_acknowledgement *acknowledgement)
{
    action *done = &steering->actions[acknowledgement->id % MAX_ACTIONS];
    if (done->stage != CARRIED || done->command.id != acknowledgement->id)
        return false;
    if (*acknowledgement->refusal) {
        abandon(steering, done, acknowledgement->refusal);
        return true;
    }
    done->sample = acknowledgement->sample;
    done->stage = SETTLING;
    record(steering, done);
    settle(steering);
    return true;
}

bool fl_steering_serve(fl_steering *steering)
{
    settle(steering);
    for (int i = 0; i < REQUESTS_PER_TURN; i++) {
        const fl_request *request;
        fl_asker asker;
        if (!fl_service_take(steering->service, &request, &asker))
            return false;
        if (request)
            take_action(steering, request, &asker);
    }
    return true;
}

void fl_steering_close(fl_steering *steering, const fl_error *failure)
{
    if (!steering)
        return;
    fl_phrase reason = fl_plain_phrase(failure ? failure->message : "");
    steering->state->phase = failure ? FL_PHASE(BROKEN) : FL_PHASE(ENDED);
    steering->state->failure = reason.text;
    settle(steering);
    for (action *left = steering->actions; left < steering->actions + MAX_ACTIONS; left++)
        if (left->stage != IDLE)
            abandon(steering, left, "the run has ended");
    fl_service_close(steering->service);
    fl_socket_folder_destroy(steering->folder);
    fl_monitor_destroy(steering->monitor);
    fl_board_destroy(steering->board);
    free(steering);
}
