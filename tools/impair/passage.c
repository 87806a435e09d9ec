#include "tools/impair/passage.h"

#include <math.h>

#include "control/directory.h"
#include "control/service.h"
#include "nodes/base/memory.h"
#include "nodes/wire/pacer.h"
#include "tools/impair/meter.h"
#include "tools/run/live/actions.h"
#include "tools/run/live/live_keys.h"
#include "tools/scenario/amend.h"

/* Few enough that a flood cannot hold up the samples. */
enum {
    REQUESTS_PER_TURN = 8
};

struct fl_passage {
    fl_edge *edge;
    fl_scenario *scenario;
    uint64_t most_samples;
    fl_channel *channel;
    fl_meter *meter;
    fl_pacer pacer; /* its frames are single samples */

    fl_address address;
    fl_socket_folder *folder;
    fl_board *board;
    fl_state *state;
    fl_service *service; /* or NULL */
    bool stopped;
    fl_asker stopper; /* is answered once the output is complete */
};

static double time_s(const fl_passage *passage, uint64_t samples_ahead)
{
    return (double)(fl_meter_position(passage->meter) + samples_ahead) /
           passage->state->symbol_rate_bd;
}

static void set_pace(fl_passage *passage, const fl_node_command *command)
{
    fl_pacer_obey(&passage->pacer, command, fl_now_ns());
    if (command->action_case == FL_NODE_COMMAND(STEP))
        passage->pacer.steps += passage->state->frame_symbols - 1;
    if (command->action_case == FL_NODE_COMMAND(SPEED))
        passage->state->speed = command->speed;
    passage->state->phase = passage->pacer.paused ? FL_PHASE(PAUSED) : FL_PHASE(RUNNING);
}

static bool refuse_for_modem(fl_error *error)
{
    return fl_fail(error, FL_BAD_INPUT,
                   "impair is the channel alone: it has no transmitter, receiver or feedback");
}

static bool obey(fl_passage *passage, const fl_request *request, fl_node_command *command,
                 fl_error *error)
{
    if (request->action_case == FL_ACTION(SEND))
        return refuse_for_modem(error);
    if (!fl_action_translate(passage->scenario, fl_meter_position(passage->meter), request, command,
                             error))
        return false;
    if (command->action_case != FL_NODE_COMMAND(EVENT)) {
        set_pace(passage, command);
        return true;
    }
    if (!fl_impairs_samples(command->event->setting)) {
        fl_event_free(command->event);
        return refuse_for_modem(error);
    }
    fl_meter_start_event(passage->meter, command->event);
    fl_scenario_insert(passage->scenario, command->event);
    return true;
}

static void take_action(fl_passage *passage, const fl_request *request, const fl_asker *asker)
{
    fl_node_command command = FADELINK__COMMAND__INIT;
    fl_error error;
    if (request->action_case == FL_ACTION(STOP)) {
        passage->stopped = true;
        passage->stopper = *asker;
    } else if (obey(passage, request, &command, &error)) {
        const bool is_event = command.action_case == FL_NODE_COMMAND(EVENT);
        fl_service_acknowledge(passage->service, asker,
                               time_s(passage, is_event ? 0 : passage->pacer.steps),
                               fl_action_phrase(&command, passage->state->symbol_rate_bd).text);
    } else {
        fl_service_refuse(passage->service, asker, error.message);
    }
}

static bool attend(void *context, fl_error *error)
{
    fl_passage *passage = context;
    bool more = true;
    for (int i = 0; more && i < REQUESTS_PER_TURN && !passage->stopped; i++) {
        const fl_request *request;
        fl_asker asker;
        more = fl_service_take(passage->service, &request, &asker);
        if (request)
            take_action(passage, request, &asker);
    }
    passage->edge->busy = more;
    return !passage->stopped || fl_fail(error, FL_DONE, "stopped");
}

static bool listen_for_viewers(fl_passage *passage, const fl_passage_options *options,
                               fl_error *error)
{
    passage->folder = fl_directory_claim(options->name, options->named, &passage->address, error);
    if (passage->folder)
        passage->service =
            fl_service_open(passage->edge->loop, &passage->address.endpoint,
                            (fl_host){passage->board, fl_meter_refresh, passage->meter}, error);
    if (!passage->service)
        return false;
    passage->edge->attend = attend;
    passage->edge->context = passage;
    passage->edge->busy = true;
    return true;
}

fl_passage *fl_passage_open(fl_edge *edge, fl_scenario *scenario, const fl_passage_options *options,
                            fl_error *error)
{
    fl_channel *channel = fl_channel_create(scenario, error);
    if (!channel)
        return NULL;
    const double rate_hz = scenario->link->symbol_rate_bd;
    fl_passage *passage = fl_alloc(1, sizeof *passage);
    *passage =
        (fl_passage){edge, scenario, options->most_samples, channel, .board = fl_board_create()};
    passage->meter = fl_meter_create(scenario, channel, passage->board);
    passage->pacer = fl_pacer_start(&(fl_timing){.symbol_rate_bd = rate_hz, .frame_symbols = 1},
                                    options->speed, fl_now_ns());

    fl_state *state = passage->state = fl_board_state(passage->board);
    state->name = passage->address.name;
    state->phase = FL_PHASE(RUNNING);
    state->speed = options->speed;
    state->duration_s = options->most_samples == UINT64_MAX
                            ? (double)INFINITY
                            : (double)options->most_samples / rate_hz;
    if (listen_for_viewers(passage, options, error) || !options->named)
        return passage;
    fl_passage_close(passage, error);
    return NULL;
}

static bool pass_chunk(fl_passage *passage, fl_chunk chunk, fl_sink *sink, fl_error *error)
{
    bool going = true;
    while (going && chunk.count) {
        const fl_chunk due =
            fl_chunk_take(&chunk, fl_pacer_take(&passage->pacer, chunk.count, fl_now_ns()));
        fl_meter_impair(passage->meter, due.samples, due.count);
        going = due.count ? fl_sink_write(sink, &due, error)
                          : fl_edge_wait(passage->edge, fl_pacer_next_ns(&passage->pacer), error);
    }
    return going;
}

bool fl_passage_run(fl_passage *passage, fl_source *source, fl_sink *sink, fl_error *error)
{
    fl_chunk chunk = {.count = 1};
    for (uint64_t left = passage->most_samples; left && chunk.count; left -= chunk.count)
        if (!fl_source_read(source, left < FL_CHUNK_SAMPLES ? left : FL_CHUNK_SAMPLES, &chunk,
                            error) ||
            !pass_chunk(passage, chunk, sink, error))
            return false;
    return true;
}

void fl_passage_close(fl_passage *passage, const fl_error *failure)
{
    if (!passage)
        return;
    fl_phrase reason = fl_plain_phrase(failure ? failure->message : "");
    passage->state->phase = failure ? FL_PHASE(BROKEN) : FL_PHASE(ENDED);
    passage->state->failure = reason.text;
    if (passage->stopped)
        fl_service_acknowledge(passage->service, &passage->stopper, time_s(passage, 0), "stopped");
    passage->edge->attend = NULL;
    fl_service_close(passage->service);
    fl_socket_folder_destroy(passage->folder);
    fl_meter_destroy(passage->meter);
    fl_board_destroy(passage->board);
    fl_channel_destroy(passage->channel);
    free(passage);
}
