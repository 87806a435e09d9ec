/* The timeline as a whole: its entries in time order, and the checks that span several. */
#include <math.h>

#include "nodes/base/memory.h"
#include "nodes/base/time/timing.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/entry.h"
#include "tools/scenario/keys/field.h"
#include "tools/scenario/keys/keys.h"

static int by_start(const void *left, const void *right)
{
    const fl_placed_event *a = left, *b = right;
    if (a->event.at_sample != b->event.at_sample)
        return a->event.at_sample < b->event.at_sample ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static uint64_t end_sample(const fl_scenario *scenario)
{
    return fl_timing_of(scenario).frames * scenario->link->frame_symbols;
}

/* The limit keeps a run from taking for ever, which an endless one does anyway. */
static bool check_repeats(const fl_scenario *scenario, const fl_event_draft *draft, fl_error *error)
{
    const uint64_t end = end_sample(scenario);
    uint64_t total = 0;
    for (size_t i = 0; i < draft->count && isfinite(scenario->duration_s); i++) {
        const fl_event *event = &draft->events[i].event;
        if (!event->every_samples || event->at_sample >= end)
            continue;
        const uint64_t fitting = (end - 1 - event->at_sample) / event->every_samples + 1;
        total += event->count && event->count < fitting ? event->count : fitting;
        if (total > FL_MAX_REPEATS)
            return fl_yaml_fail(draft->events[i].place, error,
                                "more than the limit of %d repeats in a run; lengthen 'every', or "
                                "add a 'count'",
                                FL_MAX_REPEATS);
    }
    return true;
}

/* This is only a warning, because a run is often cut short with --set duration. */
static void warn_of_late_events(const fl_loader *loader, const fl_event_draft *draft)
{
    const fl_scenario *scenario = loader->scenario;
    const uint64_t end = end_sample(scenario);
    for (size_t i = 0; i < draft->count; i++) {
        if (draft->events[i].event.at_sample < end)
            continue;
        fl_yaml_warn(loader->warnings, draft->events[i].place,
                     "the run ends at %s, before this event%s",
                     fl_quantity_format(scenario->duration_s, FL_UNIT_SECONDS).text,
                     i + 1 < draft->count ? " and those after it" : "");
        return;
    }
}

/* Where a channel setting is written, as a key or else in the timeline; NULL if it is not. */
static const fl_yaml *mention(const fl_form *form, const fl_event_draft *draft, fl_setting setting)
{
    char path[64];
    snprintf(path, sizeof path, "channel.%s", fl_setting_key(setting).path);
    const fl_yaml *place = fl_form_given(form, path);
    for (size_t i = 0; !place && i < draft->count; i++)
        if (draft->events[i].event.setting == setting)
            place = draft->events[i].place;
    return place;
}

/* The other keys of fading do nothing without a model. `model: none` shows that the user knows. */
static bool check_fading(const fl_loader *loader, const fl_event_draft *draft, fl_error *error)
{
    const fl_form *form = &loader->form;
    if (loader->scenario->channel->fading->model != FL_FADING(NONE) ||
        mention(form, draft, FL_SETTING(FADING_MODEL)))
        return true;
    const fl_yaml *idle = mention(form, draft, FL_SETTING(DOPPLER));
    idle = idle ? idle : mention(form, draft, FL_SETTING(K_FACTOR));
    idle = idle ? idle : mention(form, draft, FL_SETTING(SPECTRUM));
    return !idle || fl_yaml_fail(idle, error,
                                 "this has no effect without a fading model; set "
                                 "channel.fading.model to rayleigh or rician");
}

/* Likewise, `multipath: none` and a tone's `power: off` show it. */
static bool check_interference(const fl_form *form, const fl_event_draft *draft, fl_error *error)
{
    const fl_yaml *echo_gain = mention(form, draft, FL_SETTING(ECHO_GAIN));
    if (echo_gain && !fl_form_given(form, "channel.multipath"))
        return fl_yaml_fail(echo_gain, error,
                            "echo_gain has no effect without taps; set channel.multipath");
    const fl_yaml *frequency = mention(form, draft, FL_SETTING(TONE_FREQUENCY));
    return !frequency || mention(form, draft, FL_SETTING(TONE_POWER)) ||
           fl_yaml_fail(frequency, error, "the tone is off until it has a power; set tone.power");
}

/* Whether a setting that can be `off` or `auto` has a number in force, for a ramp to start from. */
typedef struct {
    bool lasting, in_burst;
    uint64_t burst_end;
} footing;

static bool has_footing(const footing *state, const fl_event *ramp)
{
    const bool on_burst = ramp->for_samples && ramp->at_sample < state->burst_end;
    return on_burst ? state->in_burst : state->lasting;
}

static void update_footing(footing *state, const fl_event *event)
{
    if (event->for_samples) {
        state->in_burst = isfinite(event->value);
        state->burst_end = event->at_sample + event->for_samples;
    } else {
        state->lasting = isfinite(event->value);
    }
}

static void append(fl_scenario *scenario, fl_event event)
{
    *(fl_event *)fl_field_add_row(scenario, "timeline") = event;
}

/* The timeline cannot know what power the adaptation has chosen, so a ramp from `auto` gets a step
 * to the first power just before it. */
static void start_at_first_power(const fl_loader *loader, const fl_placed_event *ramp)
{
    fl_scenario *scenario = loader->scenario;
    const Fadelink__Transmitter *transmitter = scenario->transmitter;
    fl_event step = ramp->event;
    step.value = transmitter->power_db;
    step.over_samples = 0;
    if (!step.for_samples)
        step.every_samples = step.count = 0;
    append(scenario, step);
    if (transmitter->adapt != FL_ADAPT(OFF) && transmitter->adapt != FL_ADAPT(MODE))
        fl_yaml_warn(loader->warnings, ramp->place,
                     "this ramp starts at transmitter.power, not at the adapted "
                     "power; an entry before it can set another start");
}

/* Moves the events, with their traces and texts, into the scenario. */
static bool commit(const fl_loader *loader, fl_event_draft *draft, fl_error *error)
{
    fl_scenario *scenario = loader->scenario;
    const Fadelink__Channel *channel = scenario->channel;
    footing footings[FL_SETTINGS] = {
        [FL_SETTING(SNR)].lasting = isfinite(channel->snr_db),
        [FL_SETTING(ECHO_GAIN)].lasting = isfinite(channel->echo_gain_db),
        [FL_SETTING(TONE_POWER)].lasting = isfinite(channel->tone->power_db),
    };
    for (fl_placed_event *next = draft->events; next < draft->events + draft->count; next++) {
        fl_event *event = &next->event;
        const fl_key key = fl_setting_key(event->setting);
        if (key.word && event->over_samples && !has_footing(&footings[event->setting], event)) {
            if (event->setting != FL_SETTING(POWER))
                return fl_yaml_fail(next->place, error,
                                    "%s cannot ramp from 'off'; set it to a number first",
                                    key.path);
            start_at_first_power(loader, next);
        }
        update_footing(&footings[event->setting], event);
        append(scenario, *event);
        *event = (fl_event)FADELINK__EVENT__INIT;
    }
    return true;
}

static bool read_timeline(fl_loader *loader, const fl_yaml *list, fl_error *error)
{
    fl_event_draft draft = {.events = fl_alloc(0, sizeof *draft.events)};
    bool done = fl_entries_check_traces(loader, list, error);
    for (size_t i = 0; done && i < list->count; i++)
        done = fl_entry_read(loader, list->children[i], &draft, error);
    qsort(draft.events, draft.count, sizeof *draft.events, by_start);
    done = done && check_repeats(loader->scenario, &draft, error) &&
           check_fading(loader, &draft, error) && check_interference(&loader->form, &draft, error);
    if (done)
        warn_of_late_events(loader, &draft);
    done = done && commit(loader, &draft, error);

    for (size_t i = 0; i < draft.count; i++)
        fl_event_release(&draft.events[i].event);
    free(draft.events);
    return done;
}

const fl_rows fl_timeline_rows = {FL_MAX_EVENTS, read_timeline, fl_entry_write};
