/* What happened in a run, in time order: scripted events, the transmitter's decisions and the
 * receiver's changes of lock. */
#pragma once

#include "nodes/base/time/timing.h"
#include "tools/score/frame.h"

typedef enum {
    FL_HAPPENED_SCRIPT,
    FL_HAPPENED_BURST_END,
    FL_HAPPENED_MODE,
    FL_HAPPENED_POWER,
    FL_HAPPENED_LOCK,
    FL_HAPPENED_UNLOCK,
    FL_HAPPENED_RELOCK, /* the mode or the rotation changed, and the lock held */
    FL_HAPPENED_SEARCH, /* news from a receiver that is still without a lock */
    FL_HAPPENED_MESSAGE,
} fl_happening_kind;

typedef struct {
    double time_s;
    uint64_t frame;
    fl_happening_kind kind;
    fl_phrase detail, reason;
    const fl_event *script; /* the timeline's event, if it is one */
} fl_happening;

/* The words of events.csv, such as "receiver" and "lock_lost". */
const char *fl_happening_source(fl_happening_kind kind);
const char *fl_happening_name(fl_happening_kind kind);

/* When the receiver reports on a frame: the end of the period in which it arrived. */
double fl_frame_arrival_s(const fl_timing *timing, uint64_t frame);

/* The channel delays the signal and then impairs it, so what it does at one sample strikes a sample
 * sent earlier: this one. */
uint64_t fl_sample_sent(const fl_timing *timing, uint64_t sample);

typedef struct fl_events fl_events;
typedef void fl_event_sink(void *context, const fl_happening *happening);

/* The scenario must outlive the events. */
fl_events *fl_events_create(const fl_scenario *scenario, fl_event_sink *sink, void *context);
void fl_events_destroy(fl_events *events);

/* Adds to the timeline an event that starts after the frames added so far. */
void fl_events_script(fl_events *events, const fl_event *event);

/* Passes on all that happened before the transmitter finished this frame. The receiver acts only
 * when a frame has reached it, so its events wait for their place in time. */
void fl_events_add(fl_events *events, const fl_scored_frame *frame);

/* Passes on the rest, up to the arrival of the last frame added. */
void fl_events_finish(fl_events *events);
