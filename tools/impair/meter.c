#include "tools/impair/meter.h"

#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "tools/run/live/live_keys.h"
#include "tools/score/events.h"
#include "tools/score/summary/script.h"

enum {
    SHOWN_SAMPLES = 32, /* the first of each period */
    SHOWN_UNIT = 64,
    LANES = 8,
};

struct fl_meter {
    const fl_link *link;
    fl_channel *channel;
    fl_board *board;
    fl_live_keys *keys;
    uint64_t position;
    double input_energy; /* of this period so far */
    fl_cf32 shown[SHOWN_SAMPLES];
};

fl_meter *fl_meter_create(const fl_scenario *scenario, fl_channel *channel, fl_board *board)
{
    fl_state *state = fl_board_state(board);
    state->channel_alone = true;
    state->symbol_rate_bd = scenario->link->symbol_rate_bd;
    state->frame_symbols = scenario->link->frame_symbols;
    fl_meter *meter = fl_alloc(1, sizeof *meter);
    *meter =
        (fl_meter){scenario->link, channel, board, .keys = fl_live_keys_create(scenario, state)};
    return meter;
}

void fl_meter_destroy(fl_meter *meter)
{
    fl_live_keys_destroy(meter->keys);
    free(meter);
}

/* Separate sums let it vectorise. */
static double energy_of(const fl_cf32 *samples, size_t count)
{
    float sums[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += fl_cnorm(samples[i + lane]);
    double energy = 0;
    for (; i < count; i++)
        energy += (double)fl_cnorm(samples[i]);
    for (size_t lane = 0; lane < LANES; lane++)
        energy += (double)sums[lane];
    return energy;
}

/* Silence, and a channel without noise, have no level to chart. */
static double db_or_nan(double power)
{
    return power > 0 && isfinite(power) ? fl_power_to_db(power) : (double)NAN;
}

static uint8_t shown_part(float part, double rms)
{
    return (uint8_t)(int8_t)fmin(fmax(SHOWN_UNIT * (double)part / rms, -INT8_MAX), INT8_MAX);
}

static void post_period(fl_meter *meter)
{
    const fl_channel_record *truth = fl_channel_measure(meter->channel);
    const double power = meter->input_energy / meter->link->frame_symbols;
    meter->input_energy = 0;

    fl_latest_frame latest = FADELINK__FRAME__INIT;
    latest.power_db = db_or_nan(power);
    latest.snr_db = db_or_nan(truth->gain / truth->noise);
    latest.snr_estimate_db = latest.metric_sum = latest.metric_threshold = (double)NAN;
    const fl_spell spell = {
        .frames = 1,
        .least_snr_db = (float)latest.snr_db,
        .most_snr_db = (float)latest.snr_db,
        .least_estimate_db = NAN,
        .most_estimate_db = NAN,
        .full_power_snr_db = NAN,
        .power_db = (float)latest.power_db,
        .metric_share = NAN,
    };
    const double rms = sqrt(power * truth->gain + truth->noise);
    uint8_t points[2 * SHOWN_SAMPLES];
    for (size_t i = 0; i < SHOWN_SAMPLES; i++) {
        points[2 * i] = shown_part(meter->shown[i].re, rms);
        points[2 * i + 1] = shown_part(meter->shown[i].im, rms);
    }
    fl_board_add_frame(meter->board, &latest, &spell, points, rms > 0 ? sizeof points : 0);
}

/* Those before the sample, which must be in this period or at its end. */
static void post_events(fl_meter *meter, uint64_t sample)
{
    const double rate_hz = meter->link->symbol_rate_bd;
    for (fl_occurrence next; fl_timeline_next(fl_live_keys_timeline(meter->keys), sample, &next);) {
        if (!fl_impairs_samples(next.event->setting))
            continue;
        if (next.event->setting == FL_SETTING(PHASE_JUMP))
            fl_board_mark_jump(meter->board, next.sample / meter->link->frame_symbols);
        const fl_happening_kind kind = next.reverts ? FL_HAPPENED_BURST_END : FL_HAPPENED_SCRIPT;
        fl_phrase detail = fl_script_phrase(&next, rate_hz);
        fl_note note = FADELINK__NOTE__INIT;
        note.time_s = (double)next.sample / rate_hz;
        note.source = (char *)fl_happening_source(kind);
        note.event = (char *)fl_happening_name(kind);
        note.detail = detail.text;
        fl_board_add_note(meter->board, &note, FL_NOTE_PLAIN);
    }
}

void fl_meter_impair(fl_meter *meter, fl_cf32 *samples, size_t count)
{
    const size_t period = meter->link->frame_symbols;
    for (size_t some; count; samples += some, count -= some) {
        const size_t done = meter->position % period;
        some = count < period - done ? count : period - done;
        meter->input_energy += energy_of(samples, some);
        fl_channel_impair(meter->channel, samples, some, NULL);
        for (size_t i = 0; i < some && done + i < SHOWN_SAMPLES; i++)
            meter->shown[done + i] = samples[i];
        meter->position += some;
        post_events(meter, meter->position);
        if (done + some == period)
            post_period(meter);
    }
}

uint64_t fl_meter_position(const fl_meter *meter)
{
    return meter->position;
}

void fl_meter_start_event(fl_meter *meter, fl_event *event)
{
    fl_channel_start_event(meter->channel, event);
    fl_live_keys_add_event(meter->keys, event);
}

void fl_meter_refresh(void *meter)
{
    const fl_meter *self = meter;
    fl_live_keys_refresh(self->keys, self->position);
}
