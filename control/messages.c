#include "control/messages.h"

#include <math.h>
#include <string.h>

const char *fl_phase_name(const fl_state *state)
{
    static const char *const names[] = {
        [FL_PHASE(STARTING)] = "starting", [FL_PHASE(RUNNING)] = "running",
        [FL_PHASE(PAUSED)] = "paused",     [FL_PHASE(ENDED)] = "ended",
        [FL_PHASE(BROKEN)] = "broken",
    };
    return names[state->phase];
}

bool fl_is_over(const fl_state *state)
{
    return state->phase == FL_PHASE(ENDED) || state->phase == FL_PHASE(BROKEN);
}

double fl_state_frame_s(const fl_state *state)
{
    return state->frame_symbols / state->symbol_rate_bd;
}

double fl_state_time_s(const fl_state *state)
{
    return (double)(state->total->frames * state->frame_symbols) / state->symbol_rate_bd;
}

const fl_live_value *fl_state_setting(const fl_state *state, const char *path)
{
    for (size_t i = 0; i < state->n_settings; i++)
        if (strcmp(state->settings[i]->path, path) == 0)
            return state->settings[i];
    return NULL;
}

fl_rates fl_rates_of(const fl_state *state, const fl_spell *spell)
{
    const double frames =
        spell->frames && !state->channel_alone ? (double)spell->frames : (double)NAN;
    return (fl_rates){
        .goodput_bps = spell->bits / (frames * fl_state_frame_s(state)),
        .fer = (double)spell->frames_lost / frames,
        .efficiency = spell->oracle_bits >= 1 ? spell->bits / spell->oracle_bits : (double)NAN,
    };
}
