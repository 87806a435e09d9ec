#include <inttypes.h>
#include <jansson.h>
#include <math.h>

#include "nodes/base/memory.h"
#include "tools/score/summary/summary.h"

const char *fl_sync_name(fl_sync sync)
{
    return sync == FL_SYNC(IDEAL) ? "ideal" : sync == FL_SYNC(SEARCH) ? "search" : "assisted";
}

static json_t *value_json(fl_value_kind kind, double value)
{
    if (!isfinite(value))
        return json_null();
    if (kind == FL_VALUE_MODE)
        return json_string(fl_mode_name((uint32_t)value));
    const bool whole = (kind == FL_VALUE_COUNT || kind == FL_VALUE_FLAG) && value == floor(value);
    return whole ? json_integer((json_int_t)value) : json_real(value);
}

static json_t *digest_json(const fl_tally *tally)
{
    return tally->frames ? json_string(fl_digest_phrase(tally->hash).text) : json_null();
}

static json_t *figure_json(const fl_figure *figure, const fl_tally *tally)
{
    if (figure->get)
        return value_json(figure->kind, figure->get(tally));
    if (figure->kind == FL_VALUE_DIGEST)
        return digest_json(tally);
    json_t *shares = json_object();
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        if (tally->mode_frames[mode])
            json_object_set_new(shares, fl_mode_name(mode), json_real(fl_tally_share(tally, mode)));
    return shares;
}

static json_t *verdict_json(const fl_verdict *verdict)
{
    const fl_value_kind kind = verdict->comparison.kind;
    const bool at_fault = verdict->outcome == FL_OUTCOME_FAILED && verdict->has_fault;
    json_t *object = json_object();
    json_object_set_new(object, "that", json_string(fl_plain_phrase(verdict->that).text));
    json_object_set_new(object, "from_s", value_json(FL_VALUE_SECONDS, verdict->from_s));
    json_object_set_new(object, "to_s", value_json(FL_VALUE_SECONDS, verdict->to_s));
    json_object_set_new(object, "outcome", json_string(fl_outcome_name(verdict->outcome)));
    json_object_set_new(object, "passed", json_boolean(fl_verdict_allows_pass(verdict)));
    json_object_set_new(object, "measured",
                        kind == FL_VALUE_DIGEST ? digest_json(&verdict->tally)
                                                : value_json(kind, verdict->measured));
    json_object_set_new(object, "first_frame_at_fault",
                        at_fault ? json_integer((json_int_t)verdict->fault_frame) : json_null());
    return object;
}

/* A mode that is off the ladder can still be sent, by hand. */
static void add_ladder(json_t *root, const fl_ladder *ladder, const fl_tally *tally)
{
    json_t *rungs = json_array(), *needed = json_object();
    for (size_t i = 0; i < ladder->count; i++) {
        const uint32_t mode = ladder->rungs[i];
        json_array_append_new(rungs, json_string(fl_mode_name(mode)));
        json_object_set_new(needed, fl_mode_name(mode), json_real(ladder->needed_db[mode]));
    }
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        if (tally->mode_frames[mode])
            json_object_set_new(needed, fl_mode_name(mode), json_real(ladder->needed_db[mode]));
    json_object_set_new(root, "ladder", rungs);
    json_object_set_new(root, "needed_snr_db", needed);
}

/* Jansson's integers are signed, so the upper half of the seeds can only be exact as text. */
static json_t *seed_json(uint64_t seed)
{
    return seed <= INT64_MAX ? json_integer((json_int_t)seed) : json_sprintf("%" PRIu64, seed);
}

char *fl_summary_json(const fl_summary *summary)
{
    /* folder.c knows a summary by its first key. */
    json_t *root = json_pack("{s:s, s:i, s:s, s:o, s:s, s:b, s:b}", "generator", "fadelink",
                             "format", FL_RESULTS_FORMAT, "version", FL_VERSION, "seed",
                             seed_json(summary->scenario->seed), "sync",
                             fl_sync_name(summary->scenario->receiver->sync), "complete",
                             summary->complete, "passed", summary->passed);
    for (const fl_figure *figure = fl_figures; figure < fl_figures + fl_figure_count; figure++)
        if (figure->listing != FL_LISTED_NEVER)
            json_object_set_new(root, figure->name, figure_json(figure, &summary->tally));
    if (fl_carried_is_live(&summary->carried))
        json_object_set_new(root, "digest", json_null());
    json_object_set_new(root, "payload", fl_carried_json(&summary->carried));
    json_object_set_new(root, "frame_s", json_real(fl_frame_time_s(&summary->timing, 1)));
    add_ladder(root, summary->ladder, &summary->tally);
    json_t *verdicts = json_array();
    for (size_t i = 0; i < summary->verdict_count; i++)
        json_array_append_new(verdicts, verdict_json(&summary->verdicts[i]));
    json_object_set_new(root, "expectations", verdicts);

    const size_t length = json_dumpb(root, NULL, 0, JSON_INDENT(2));
    char *text = fl_alloc(length + 2, 1);
    json_dumpb(root, text, length, JSON_INDENT(2));
    text[length] = '\n';
    json_decref(root);
    return text;
}
