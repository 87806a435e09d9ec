#include "tools/score/events.h"

#include "nodes/base/memory.h"
#include "nodes/base/queue.h"
#include "nodes/base/time/timeline.h"
#include "nodes/modem/mode.h"
#include "tools/score/summary/script.h"

static const struct {
    const char *source, *name;
} kinds[] = {
    [FL_HAPPENED_SCRIPT] = {"timeline", "scripted"},
    [FL_HAPPENED_BURST_END] = {"timeline", "burst_end"},
    [FL_HAPPENED_MODE] = {"transmitter", "mode"},
    [FL_HAPPENED_POWER] = {"transmitter", "power"},
    [FL_HAPPENED_LOCK] = {"receiver", "lock"},
    [FL_HAPPENED_UNLOCK] = {"receiver", "lock_lost"},
    [FL_HAPPENED_RELOCK] = {"receiver", "lock_changed"},
    [FL_HAPPENED_SEARCH] = {"receiver", "search"},
    [FL_HAPPENED_MESSAGE] = {"receiver", "message"},
};

const char *fl_happening_source(fl_happening_kind kind)
{
    return kinds[kind].source;
}

const char *fl_happening_name(fl_happening_kind kind)
{
    return kinds[kind].name;
}

double fl_frame_arrival_s(const fl_timing *timing, uint64_t frame)
{
    return fl_frame_time_s(timing, frame + timing->delay_frames + 1);
}

uint64_t fl_sample_sent(const fl_timing *timing, uint64_t sample)
{
    return sample > timing->delay_samples ? sample - timing->delay_samples : 0;
}

/* The transmitter takes up a setting with the next frame that it starts. */
static uint64_t first_frame_touched(const fl_timing *timing, const fl_occurrence *occurrence)
{
    const fl_setting setting = occurrence->event->setting;
    if (setting == FL_SETTING(MODE) || setting == FL_SETTING(POWER) ||
        setting == FL_SETTING(MESSAGE))
        return (occurrence->sample + timing->frame_symbols - 1) / timing->frame_symbols;
    return fl_sample_sent(timing, occurrence->sample) / timing->frame_symbols;
}

struct fl_events {
    fl_timing timing;
    fl_timeline *timeline;
    fl_queue arriving; /* the receiver's happenings that lie ahead of the transmitter's clock */
    uint64_t frames;
    fl_event_sink *sink;
    void *context;
};

fl_events *fl_events_create(const fl_scenario *scenario, fl_event_sink *sink, void *context)
{
    fl_events *events = fl_alloc(1, sizeof *events);
    events->timing = fl_timing_of(scenario);
    events->timeline = fl_timeline_create(scenario);
    events->arriving.item_size = sizeof(fl_happening);
    events->sink = sink;
    events->context = context;
    return events;
}

void fl_events_destroy(fl_events *events)
{
    if (!events)
        return;
    fl_timeline_destroy(events->timeline);
    fl_queue_release(&events->arriving);
    free(events);
}

void fl_events_script(fl_events *events, const fl_event *event)
{
    fl_timeline_add(events->timeline, event);
}

static void pass_scripted(fl_events *events, uint64_t before_sample)
{
    const fl_timing *timing = &events->timing;
    fl_occurrence next;
    while (fl_timeline_next(events->timeline, before_sample, &next)) {
        const fl_happening happening = {
            .time_s = (double)next.sample / timing->symbol_rate_bd,
            .frame = first_frame_touched(timing, &next),
            .kind = next.reverts ? FL_HAPPENED_BURST_END : FL_HAPPENED_SCRIPT,
            .detail = fl_script_phrase(&next, timing->symbol_rate_bd),
            .script = next.event,
        };
        events->sink(events->context, &happening);
    }
}

static void pass_decision(fl_events *events, const fl_scored_frame *frame)
{
    const bool new_mode = frame->mode != frame->previous.mode;
    const bool new_power = frame->power_db != frame->previous.power_db;
    if (!new_mode && !new_power && !*frame->tx_reason)
        return;
    fl_happening happening = {
        .time_s = frame->time_s,
        .frame = frame->index,
        .kind = new_mode ? FL_HAPPENED_MODE : FL_HAPPENED_POWER,
        .reason = fl_phrase_of("%s", frame->tx_reason),
    };
    fl_phrase *detail = &happening.detail;
    if (new_mode)
        fl_phrase_add(detail, "%s -> ", fl_mode_name(frame->previous.mode));
    fl_phrase_add(detail, "%s, power ", fl_mode_name(frame->mode));
    if (new_power)
        fl_phrase_add(detail, "%s -> ",
                      fl_value_phrase(FL_VALUE_DB, frame->previous.power_db).text);
    fl_phrase_add(detail, "%s", fl_value_phrase(FL_VALUE_DB, frame->power_db).text);
    events->sink(events->context, &happening);
}

static void queue_lock_change(fl_events *events, const fl_scored_frame *frame)
{
    if (frame->locked == frame->previous.locked && !*frame->rx_reason)
        return;
    const fl_happening_kind if_locked =
        frame->previous.locked ? FL_HAPPENED_RELOCK : FL_HAPPENED_LOCK;
    const fl_happening_kind if_not =
        frame->previous.locked ? FL_HAPPENED_UNLOCK : FL_HAPPENED_SEARCH;
    const fl_happening happening = {
        .time_s = fl_frame_arrival_s(&events->timing, frame->index),
        .frame = frame->index,
        .kind = frame->locked ? if_locked : if_not,
        .detail = fl_phrase_of("%s", frame->locked ? fl_mode_name(frame->decoded_mode) : ""),
        .reason = fl_phrase_of("%s", frame->rx_reason),
    };
    fl_queue_push(&events->arriving, &happening);
}

static void queue_message(fl_events *events, const fl_scored_frame *frame)
{
    if (*frame->message)
        fl_queue_push(&events->arriving,
                      &(fl_happening){.time_s = fl_frame_arrival_s(&events->timing, frame->index),
                                      .frame = frame->index,
                                      .kind = FL_HAPPENED_MESSAGE,
                                      .detail = fl_phrase_of("%s", frame->message)});
}

/* The receiver reports as a period ends, which is before anything in the next. */
static void end_period(fl_events *events, uint64_t period)
{
    pass_scripted(events, (period + 1) * events->timing.frame_symbols);
    for (const fl_happening *next; (next = fl_queue_peek(&events->arriving)) &&
                                   next->frame + events->timing.delay_frames == period;)
        events->sink(events->context, fl_queue_pop(&events->arriving));
}

void fl_events_add(fl_events *events, const fl_scored_frame *frame)
{
    /* An event on the frame's first sample may be the cause of its decision. */
    pass_scripted(events, frame->index * events->timing.frame_symbols + 1);
    pass_decision(events, frame);
    queue_lock_change(events, frame);
    queue_message(events, frame);
    end_period(events, events->frames++);
}

void fl_events_finish(fl_events *events)
{
    for (uint64_t i = 0; events->frames && i < events->timing.delay_frames; i++)
        end_period(events, events->frames + i);
}
