#include "tools/sweep/point.h"

#include <inttypes.h>
#include <math.h>
#include <stddef.h>
#include <xxhash.h>

#include "nodes/base/memory.h"

typedef enum {
    FLAG,
    COUNT,
    REAL,
    HASH,
} field_type;

typedef enum {
    OWN_RULE,
    SUM, /* over runs */
    MOST,
} combination;

/* An array, or a struct of doubles, is one field of several cells. */
typedef struct {
    const char *name;
    field_type type;
    combination combine;
    size_t offset, cells;
} field;

#define FIELD(member, type, combine)                                                               \
    {                                                                                              \
#member, type, combine, offsetof(fl_point, member),                                        \
            (sizeof((fl_point *)NULL)->member + 7) / 8                                             \
    }

/* Every member of the tally that a figure reads belongs here. */
static const field fields[] = {
    FIELD(steady, FLAG, OWN_RULE),
    FIELD(channel_snr_db, REAL, OWN_RULE),
    FIELD(theory, REAL, OWN_RULE),
    FIELD(runs, COUNT, OWN_RULE),
    FIELD(done, FLAG, OWN_RULE),
    FIELD(tally.symbol_rate_bd, REAL, OWN_RULE),
    FIELD(tally.frame_symbols, REAL, OWN_RULE),
    FIELD(tally.frames, COUNT, SUM),
    FIELD(tally.frames_lost, COUNT, SUM),
    FIELD(tally.frames_wrong, COUNT, SUM),
    FIELD(tally.bits, COUNT, SUM),
    FIELD(tally.bit_errors, COUNT, SUM),
    FIELD(tally.bits_delivered, COUNT, SUM),
    FIELD(tally.side_bits, COUNT, SUM),
    FIELD(tally.side_bit_errors, COUNT, SUM),
    FIELD(tally.messages_sent, COUNT, SUM),
    FIELD(tally.messages_received, COUNT, SUM),
    FIELD(tally.oracle_bits, REAL, SUM),
    FIELD(tally.mode_switches, COUNT, SUM),
    FIELD(tally.mode_frames, COUNT, SUM),
    FIELD(tally.hypotheses, COUNT, SUM),
    FIELD(tally.sync_losses, COUNT, SUM),
    FIELD(tally.worst_outage_frames, COUNT, MOST),
    FIELD(tally.power_sum, REAL, SUM),
    FIELD(tally.hash, HASH, OWN_RULE),
    FIELD(bits_by_frame, REAL, OWN_RULE),
    FIELD(bits_by_run, REAL, OWN_RULE),
    FIELD(frames_by_run, REAL, OWN_RULE),
};

static void *cell_of(const fl_point *point, const field *member, size_t index)
{
    return (char *)point + member->offset + 8 * index;
}

static bool scripts_level(const fl_scenario *scenario)
{
    for (size_t i = 0; i < scenario->n_timeline; i++)
        if (scenario->timeline[i]->setting == FL_SETTING(SNR) ||
            scenario->timeline[i]->setting == FL_SETTING(LOSS))
            return true;
    return false;
}

fl_point fl_point_start(const fl_scenario *scenario)
{
    const Fadelink__Channel *channel = scenario->channel;
    const fl_timing timing = fl_timing_of(scenario);
    return (fl_point){
        .steady = scenario->transmitter->adapt == FL_ADAPT(OFF) && !scenario->n_timeline &&
                  channel->fading->model == FADELINK__FADING_MODEL__FADING_MODEL_NONE,
        .channel_snr_db =
            scripts_level(scenario) ? (double)NAN : channel->snr_db - channel->loss_db,
        .theory = fl_theory_of(scenario),
        .tally = fl_tally_start(&timing, 0),
    };
}

static void combine(const field *member, void *total, const void *part)
{
    if (member->type == REAL)
        *(double *)total += *(const double *)part;
    else if (member->combine == SUM)
        *(uint64_t *)total += *(const uint64_t *)part;
    else if (*(const uint64_t *)part > *(uint64_t *)total)
        *(uint64_t *)total = *(const uint64_t *)part;
}

/* A point of one run has that run's digest. */
static uint64_t chain(const fl_point *point, uint64_t run_hash)
{
    XXH64_canonical_t bytes;
    XXH64_canonicalFromHash(&bytes, run_hash);
    return point->runs ? XXH64(&bytes, sizeof bytes, point->tally.hash) : run_hash;
}

void fl_point_add_run(fl_point *point, const fl_tally *run, const fl_clusters *bits_by_frame)
{
    const fl_point part = {.tally = *run};
    for (const field *member = fields; member < fields + FL_COUNT(fields); member++)
        for (size_t i = 0; member->combine != OWN_RULE && i < member->cells; i++)
            combine(member, cell_of(point, member, i), cell_of(&part, member, i));
    point->tally.hash = chain(point, run->hash);
    point->runs++;
    fl_clusters_join(&point->bits_by_frame, bits_by_frame);
    fl_clusters_add(&point->bits_by_run, (double)run->bit_errors, (double)run->bits);
    fl_clusters_add(&point->frames_by_run, (double)run->frames_lost, (double)run->frames);
}

bool fl_point_compares_runs(const fl_point *point)
{
    return !point->steady && point->runs > 1;
}

fl_interval fl_point_fer_interval(const fl_point *point)
{
    return fl_point_compares_runs(point) ? fl_clustered_interval(&point->frames_by_run)
                                         : fl_binomial_interval((double)point->tally.frames_lost,
                                                                (double)point->tally.frames);
}

fl_interval fl_point_ber_interval(const fl_point *point)
{
    /* With no burst to judge by, a frame that might yet fail could have half its bits wrong. */
    if (point->tally.bits && !point->tally.bit_errors)
        return (fl_interval){0, fl_binomial_interval(0, point->bits_by_frame.groups).high / 2};
    const fl_interval by_frame = fl_clustered_interval(&point->bits_by_frame);
    if (!fl_point_compares_runs(point))
        return by_frame;
    /* A few runs may agree by luck, which does not undo the bursts within them. */
    const fl_interval by_run = fl_clustered_interval(&point->bits_by_run);
    return (fl_interval){fmin(by_frame.low, by_run.low), fmax(by_frame.high, by_run.high)};
}

static json_t *cell_json(field_type type, const void *cell)
{
    switch (type) {
    case FLAG:
        return json_boolean(*(const bool *)cell);
    case COUNT:
        return json_integer((json_int_t)(*(const uint64_t *)cell));
    case REAL:
        return isfinite(*(const double *)cell) ? json_real(*(const double *)cell) : json_null();
    default:
        return json_sprintf("%016" PRIx64, *(const uint64_t *)cell);
    }
}

static bool read_cell(field_type type, void *cell, const json_t *json)
{
    switch (type) {
    case FLAG:
        *(bool *)cell = json_is_true(json);
        return json_is_boolean(json);
    case COUNT:
        *(uint64_t *)cell = (uint64_t)json_integer_value(json);
        return json_is_integer(json) && json_integer_value(json) >= 0;
    case REAL:
        *(double *)cell = json_is_null(json) ? (double)NAN : json_number_value(json);
        return json_is_null(json) || json_is_number(json);
    default:
        *(uint64_t *)cell = json_is_string(json) ? strtoull(json_string_value(json), NULL, 16) : 0;
        return json_is_string(json);
    }
}

json_t *fl_point_json(const fl_point *point)
{
    json_t *json = json_object();
    for (const field *member = fields; member < fields + FL_COUNT(fields); member++) {
        json_t *cells = json_array();
        for (size_t i = 0; i < member->cells; i++)
            json_array_append_new(cells, cell_json(member->type, cell_of(point, member, i)));
        json_object_set(json, member->name, member->cells > 1 ? cells : json_array_get(cells, 0));
        json_decref(cells);
    }
    return json;
}

bool fl_point_read(fl_point *point, const json_t *json)
{
    for (const field *member = fields; member < fields + FL_COUNT(fields); member++) {
        const json_t *value = json_object_get(json, member->name);
        for (size_t i = 0; i < member->cells; i++)
            if (!read_cell(member->type, cell_of(point, member, i),
                           member->cells > 1 ? json_array_get(value, i) : value))
                return false;
    }
    const fl_tally *tally = &point->tally;
    return point->runs > 0 && tally->frames >= point->runs && tally->frames_lost <= tally->frames &&
           tally->bit_errors <= tally->bits;
}
