#include "tools/run/live/monitor.h"

#include "nodes/base/memory.h"
#include "tools/run/live/live_keys.h"

struct fl_monitor {
    fl_results *results;
    const fl_summary *summary;
    fl_board *board;
    fl_live_keys *keys;
    fl_rung rungs[FL_MODES], *rung_list[FL_MODES];
};

static void take_frame(void *context, const fl_scored_frame *frame)
{
    fl_monitor *monitor = context;
    fl_latest_frame latest = FADELINK__FRAME__INIT;
    latest.mode = frame->mode;
    latest.power_db = frame->power_db;
    latest.snr_db = frame->snr_db;
    latest.snr_estimate_db = frame->snr_estimate_db;
    latest.locked = frame->locked;
    latest.decoded_mode = frame->decoded_mode;
    latest.hypotheses = frame->hypotheses;
    latest.metric_sum = frame->metric_sum;
    latest.metric_threshold = frame->metric_threshold;

    const double reserve_db =
        monitor->summary->scenario->transmitter->max_power_db - frame->power_db;
    const fl_spell spell = {
        .frames = 1,
        .frames_lost = !frame->delivered,
        .bits = frame->delivered ? frame->payload_bits : 0,
        .oracle_bits = frame->oracle_bits,
        .mode = frame->mode,
        .least_snr_db = (float)frame->snr_db,
        .most_snr_db = (float)frame->snr_db,
        .least_estimate_db = (float)frame->snr_estimate_db,
        .most_estimate_db = (float)frame->snr_estimate_db,
        .full_power_snr_db = (float)(frame->snr_db + reserve_db),
        .power_db = (float)frame->power_db,
        .metric_share = (float)(frame->metric_sum / frame->metric_threshold),
    };
    fl_board_add_frame(monitor->board, &latest, &spell, frame->symbols.bytes,
                       frame->symbols.length);
}

/* Power steps and a search's news can come with every frame, and would bury the rest. */
static fl_note_use use_of(fl_happening_kind kind)
{
    if (kind == FL_HAPPENED_POWER || kind == FL_HAPPENED_SEARCH)
        return FL_NOTE_ROUTINE;
    return kind == FL_HAPPENED_MESSAGE ? FL_NOTE_MESSAGE : FL_NOTE_PLAIN;
}

static void take_happening(void *context, const fl_happening *happening)
{
    fl_monitor *monitor = context;
    if (happening->script && happening->script->setting == FL_SETTING(PHASE_JUMP))
        fl_board_mark_jump(monitor->board, happening->frame);
    fl_note note = FADELINK__NOTE__INIT;
    note.time_s = happening->time_s;
    note.source = (char *)fl_happening_source(happening->kind);
    note.event = (char *)fl_happening_name(happening->kind);
    note.detail = (char *)happening->detail.text;
    note.reason = (char *)happening->reason.text;
    fl_board_add_note(monitor->board, &note, use_of(happening->kind));
}

static void list_rungs(fl_monitor *monitor, fl_state *state)
{
    const fl_ladder *ladder = monitor->summary->ladder;
    for (size_t i = 0; i < ladder->count; i++) {
        fl_rung *rung = monitor->rung_list[i] = &monitor->rungs[i];
        fadelink__rung__init(rung);
        rung->mode = ladder->rungs[i];
        rung->needed_snr_db = ladder->needed_db[rung->mode];
    }
    state->rungs = monitor->rung_list;
    state->n_rungs = ladder->count;
}

fl_monitor *fl_monitor_create(fl_results *results, fl_board *board)
{
    fl_monitor *monitor = fl_alloc(1, sizeof *monitor);
    const fl_summary *summary = fl_results_summary(results);
    monitor->results = results;
    monitor->summary = summary;
    monitor->board = board;

    fl_state *state = fl_board_state(board);
    state->symbol_rate_bd = summary->timing.symbol_rate_bd;
    state->frame_symbols = summary->timing.frame_symbols;
    state->has_side_channel = summary->scenario->link->side_channel->method != FL_SIDE(NONE);
    monitor->keys = fl_live_keys_create(summary->scenario, state);
    list_rungs(monitor, state);
    fl_results_observe(results, (fl_observer){take_frame, take_happening, monitor});
    return monitor;
}

void fl_monitor_destroy(fl_monitor *monitor)
{
    fl_results_observe(monitor->results, (fl_observer){0});
    fl_live_keys_destroy(monitor->keys);
    free(monitor);
}

void fl_monitor_add_event(fl_monitor *monitor, const fl_event *event)
{
    fl_live_keys_add_event(monitor->keys, event);
}

void fl_monitor_refresh(fl_monitor *monitor)
{
    const fl_summary *summary = monitor->summary;
    fl_state *state = fl_board_state(monitor->board);
    state->duration_s = summary->scenario->duration_s;
    for (size_t i = 0; i < state->n_rungs; i++)
        monitor->rungs[i].frames = summary->tally.mode_frames[monitor->rungs[i].mode];

    const uint64_t scored = summary->tally.frames * summary->timing.frame_symbols;
    fl_live_keys_refresh(monitor->keys, scored);
}
