#include "control/status.h"

#include <jansson.h>
#include <math.h>

#include "nodes/modem/mode.h"

/* What is not a finite number, or not UTF-8, is null. */
static void put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new(object, key, value ? value : json_null());
}

static json_t *count_json(uint64_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *mode_json(uint32_t mode)
{
    return mode == FL_NO_MODE ? NULL : json_string(fl_mode_name(mode));
}

static void print(json_t *value, FILE *stream)
{
    json_dumpf(value, stream, JSON_REAL_PRECISION(15));
    fputc('\n', stream);
    json_decref(value);
}

static json_t *with_figures(json_t *object, const fl_state *state, const fl_spell *spell)
{
    const fl_rates rates = fl_rates_of(state, spell);
    put(object, "frames", count_json(spell->frames));
    put(object, "frames_lost", count_json(spell->frames_lost));
    put(object, "fer", json_real(rates.fer));
    put(object, "goodput_bps", json_real(rates.goodput_bps));
    put(object, "efficiency", json_real(rates.efficiency));
    return object;
}

static void put_frame(json_t *object, const fl_latest_frame *frame)
{
    static const fl_latest_frame none = {.power_db = (double)NAN,
                                         .snr_db = (double)NAN,
                                         .snr_estimate_db = (double)NAN,
                                         .metric_sum = (double)NAN,
                                         .metric_threshold = (double)NAN};
    frame = frame ? frame : &none;
    put(object, "mode", mode_json(frame->mode));
    put(object, "power_db", json_real(frame->power_db));
    put(object, "snr_db", json_real(frame->snr_db));
    put(object, "snr_estimate_db", json_real(frame->snr_estimate_db));
    put(object, "locked", json_boolean(frame->locked));
    put(object, "decoded_mode", mode_json(frame->decoded_mode));
    put(object, "hypotheses", count_json(frame->hypotheses));
    put(object, "metric_sum", json_real(frame->metric_sum));
    put(object, "metric_threshold", json_real(frame->metric_threshold));
}

static json_t *note_json(const fl_note *note)
{
    if (!note)
        return NULL;
    json_t *object = json_object();
    put(object, "time_s", json_real(note->time_s));
    put(object, "source", json_string(note->source));
    put(object, "event", json_string(note->event));
    put(object, "detail", json_string(note->detail));
    put(object, "reason", json_string(note->reason));
    return object;
}

void fl_status_print_json(const fl_state *state, const fl_spell *lately, FILE *stream)
{
    json_t *root = json_object(), *settings = json_object(), *events = json_array();
    put(root, "name", json_string(state->name));
    put(root, "state", json_string(fl_phase_name(state)));
    put(root, "time_s", json_real(fl_state_time_s(state)));
    put(root, "duration_s", json_real(state->duration_s));
    put(root, "speed", json_real(state->speed));
    put_frame(root, state->latest);
    with_figures(root, state, state->total);
    put(root, "recent", with_figures(json_object(), state, lately));
    for (size_t i = 0; i < state->n_settings; i++)
        put(settings, state->settings[i]->path, json_string(state->settings[i]->text));
    put(root, "settings", settings);
    put(root, "last_message", note_json(state->last_message));
    for (size_t i = 0; i < state->n_notes; i++)
        json_array_append_new(events, note_json(state->notes[i]));
    put(root, "events", events);
    print(root, stream);
}

void fl_action_print_json(const fl_note *done, FILE *stream)
{
    print(note_json(done), stream);
}

void fl_links_print_json(const fl_address *links, size_t count, FILE *stream)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_t *link = json_object();
        put(link, "name", json_string(links[i].name));
        put(link, "endpoint", json_string(links[i].endpoint.text));
        json_array_append_new(list, link);
    }
    print(list, stream);
}
