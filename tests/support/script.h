/* A compiled scenario built by hand, for tests of the timeline and the channel. */
#pragma once

#include <assert.h>
#include <math.h>

#include "proto/messages.h"

#define SCRIPT_RATE_HZ 1e6
#define SCRIPT_FRAME 1000
#define SCRIPT_EVENTS 32

typedef struct {
    fl_scenario scenario;
    Fadelink__Link link;
    Fadelink__Channel channel;
    Fadelink__Fading fading;
    fl_event events[SCRIPT_EVENTS];
    fl_event *timeline[SCRIPT_EVENTS];
} script;

/* A channel that does nothing. The script points into itself, so it must not be copied. */
static inline void script_start(script *self)
{
    *self = (script){
        .scenario = {.seed = 1,
                     .link = &self->link,
                     .channel = &self->channel,
                     .timeline = self->timeline},
        .link = {.symbol_rate_bd = SCRIPT_RATE_HZ, .frame_symbols = SCRIPT_FRAME},
        .channel = {.snr_db = HUGE_VAL, .fading = &self->fading},
    };
}

static inline void script_add(script *self, fl_event event)
{
    const size_t i = self->scenario.n_timeline++;
    assert(i < SCRIPT_EVENTS);
    self->events[i] = event;
    self->timeline[i] = &self->events[i];
}

/* EVENT(LOSS, 100, .value = 3, .over_samples = 50) starts at sample 100. */
#define EVENT(name, at, ...)                                                                       \
    ((fl_event){.setting = FL_SETTING(name), .at_sample = (at), __VA_ARGS__})
