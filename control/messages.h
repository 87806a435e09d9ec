/* The control protocol's messages under the project's own names, and the figures that follow from
 * them. */
#pragma once

#include <stdbool.h>

#include "proto/control.pb-c.h"

typedef Fadelink__ControlRequest fl_request;
typedef Fadelink__Query fl_query;
typedef Fadelink__ControlReply fl_reply;
typedef Fadelink__State fl_state;
typedef Fadelink__Frame fl_latest_frame;
typedef Fadelink__Spell fl_spell;
typedef Fadelink__Rung fl_rung;
typedef Fadelink__Value fl_live_value;
typedef Fadelink__Note fl_note;

#define FL_ACTION(name) FADELINK__CONTROL_REQUEST__ACTION_##name
#define FL_NO_ACTION FADELINK__CONTROL_REQUEST__ACTION__NOT_SET
#define FL_PHASE(name) FADELINK__PHASE__PHASE_##name

/* The most that a query gets. */
enum {
    FL_MAX_COLUMNS = 1000,
    FL_MAX_SYMBOLS = 2048,
    FL_MAX_NOTES = 256,
};

/* Such as "running". */
const char *fl_phase_name(const fl_state *state);
bool fl_is_over(const fl_state *state);

double fl_state_frame_s(const fl_state *state);

/* The emulated time up to which the link has been scored. */
double fl_state_time_s(const fl_state *state);

/* NULL if the link has no such setting. */
const fl_live_value *fl_state_setting(const fl_state *state, const char *path);

/* Each is NaN if there is nothing to take it from. */
typedef struct {
    double goodput_bps, fer, efficiency;
} fl_rates;

fl_rates fl_rates_of(const fl_state *state, const fl_spell *spell);
