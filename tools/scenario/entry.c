#include "tools/scenario/entry.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/time/timing.h"
#include "nodes/modem/side/messages.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/trace/trace.h"

static fl_key_table gather_keys(fl_key *keys)
{
    size_t count = fl_entry_keys.count;
    memcpy(keys, fl_entry_keys.keys, count * sizeof *keys);
    for (size_t i = 0; i < fl_scenario_keys.count; i++)
        if (fl_scenario_keys.keys[i].in_timeline)
            keys[count++] = fl_setting_key(fl_scenario_keys.keys[i].setting);
    return (fl_key_table){keys, count};
}

static bool read_samples(const fl_form *form, const Fadelink__Link *link, const char *path,
                         uint64_t *samples, fl_error *error)
{
    fl_value time;
    if (!fl_form_read(form, path, &time, error))
        return false;
    *samples = fl_to_samples(link, time.number);
    /* For these two, zero samples would mean that the key was not given. */
    const bool needs_length = strcmp(path, "for") == 0 || strcmp(path, "every") == 0;
    if (needs_length && time.number > 0 && *samples == 0)
        return fl_yaml_fail(fl_form_place(form, path), error,
                            "%s: %s is shorter than one sample, which lasts %s", path, time.text,
                            fl_quantity_round(1 / link->symbol_rate_bd, FL_UNIT_SECONDS, 3).text);
    return true;
}

static bool read_timing(const fl_form *form, const Fadelink__Link *link, fl_event *event,
                        fl_error *error)
{
    fl_value count;
    if (!read_samples(form, link, "at", &event->at_sample, error) ||
        !read_samples(form, link, "over", &event->over_samples, error) ||
        !read_samples(form, link, "for", &event->for_samples, error) ||
        !read_samples(form, link, "every", &event->every_samples, error) ||
        !fl_form_read(form, "count", &count, error))
        return false;
    event->count = count.whole;

    const char *fault = NULL;
    if (event->count && !event->every_samples)
        fault = "'count' needs 'every', the time between repeats";
    else if (event->every_samples && event->every_samples < event->for_samples)
        fault = "'every' is shorter than 'for', so the burst would never revert";
    else if (event->every_samples && event->every_samples < event->over_samples)
        fault = "'every' is shorter than 'over', so the ramp would never finish";
    else if (event->for_samples && event->for_samples < event->over_samples)
        fault = "'for' is shorter than 'over', so the ramp would never finish; 'for' includes it";
    return !fault || fl_yaml_fail(form->whole, error, "%s", fault);
}

static bool add_event(fl_event_draft *draft, fl_event event, const fl_yaml *place, fl_error *error)
{
    draft->events = fl_grow(draft->events, draft->count, sizeof *draft->events);
    draft->events[draft->count] = (fl_placed_event){event, place, draft->count};
    return ++draft->count <= FL_MAX_EVENTS ||
           fl_yaml_fail(place, error, "more than the limit of %d events", FL_MAX_EVENTS);
}

static bool add_message(const fl_form *form, const char *text, fl_event event,
                        fl_event_draft *draft, fl_error *error)
{
    if (event.over_samples || event.for_samples)
        return fl_yaml_fail(form->whole, error, "a message takes no 'over' and no 'for'");
    if (!*text || strlen(text) > FL_MAX_MESSAGE_BYTES)
        return fl_yaml_fail(form->whole, error, "a message is 1 to %d bytes long, not %zu",
                            FL_MAX_MESSAGE_BYTES, strlen(text));
    event.text = fl_copy_string(text);
    return add_event(draft, event, form->whole, error);
}

static bool add_setting(const fl_form *form, const fl_key *key, fl_event event,
                        fl_event_draft *draft, fl_error *error)
{
    fl_value value;
    if (!fl_form_read(form, key->path, &value, error))
        return false;
    event.setting = key->setting;
    if (key->setting == FL_SETTING(MESSAGE))
        return add_message(form, value.text, event, draft, error);
    event.value = value.number;
    if (event.over_samples &&
        (key->setting == FL_SETTING(MODE) || key->setting == FL_SETTING(PHASE_JUMP) ||
         key->setting == FL_SETTING(SPECTRUM)))
        return fl_yaml_fail(form->whole, error, "%s changes at once, so it takes no 'over'",
                            key->path);
    if (event.over_samples && !isfinite(event.value))
        return fl_yaml_fail(form->whole, error,
                            "%s cannot ramp to '%s'; ramp to a number, or leave out 'over'",
                            key->path, key->word);
    return add_event(draft, event, form->whole, error);
}

static bool has_trace(const fl_form *form)
{
    for (size_t i = 0; i < form->table.count; i++)
        if (form->given[i] && strncmp(form->table.keys[i].path, "trace.", strlen("trace.")) == 0)
            return true;
    return false;
}

static bool add_trace(const fl_loader *loader, const fl_form *form, fl_event event,
                      fl_event_draft *draft, fl_error *error)
{
    if (event.over_samples)
        return fl_yaml_fail(form->whole, error, "a trace has its own times, so it takes no 'over'");
    if (!fl_trace_load(loader, form, &draft->trace_rows, &event, error))
        return false;
    if (!add_event(draft, event, form->whole, error))
        return false;
    const char *path = fl_setting_key(event.setting).path;
    return !fl_form_given(form, path) ||
           fl_yaml_fail(form->whole, error, "both the entry and its trace set %s", path);
}

static bool refuse_delays(const fl_yaml *entry, fl_error *error)
{
    for (size_t i = 0; entry->kind == FL_YAML_MAPPING && i < entry->count; i += 2) {
        const fl_yaml *name = entry->children[i];
        if (strcmp(name->text, "multipath") == 0)
            return fl_yaml_fail(name, error,
                                "the taps cannot change during a run; list them in "
                                "channel.multipath, and bring the echoes in or out with echo_gain");
        if (strcmp(name->text, "delay") == 0)
            return fl_yaml_fail(name, error,
                                "the delay cannot change during a run; set channel.delay");
    }
    return true;
}

bool fl_entry_read(const fl_loader *loader, const fl_yaml *entry, fl_event_draft *draft,
                   fl_error *error)
{
    const Fadelink__Link *link = loader->scenario->link;
    fl_key keys[FL_FORM_KEYS];
    fl_form form = {.table = gather_keys(keys), .symbol_rate_bd = link->symbol_rate_bd};
    fl_event event = FADELINK__EVENT__INIT;
    if (!refuse_delays(entry, error) || !fl_form_fill(&form, entry, error) ||
        !read_timing(&form, link, &event, error))
        return false;

    const size_t count_before = draft->count;
    for (size_t i = 0; i < form.table.count; i++)
        if (form.given[i] && keys[i].in_timeline &&
            !add_setting(&form, &keys[i], event, draft, error))
            return false;
    if (has_trace(&form) && !add_trace(loader, &form, event, draft, error))
        return false;
    return draft->count > count_before ||
           fl_yaml_fail(entry, error, "this entry changes nothing; add a setting, as in loss: 3dB");
}

static bool names_a_trace(const fl_yaml *entry)
{
    for (size_t i = 0; entry->kind == FL_YAML_MAPPING && i < entry->count; i += 2) {
        const char *name = entry->children[i]->text;
        if (strcmp(name, "trace") == 0 || strncmp(name, "trace.", strlen("trace.")) == 0)
            return true;
    }
    return false;
}

bool fl_entries_check_traces(const fl_loader *loader, const fl_yaml *list, fl_error *error)
{
    const fl_yaml *entries[FL_MAX_TRACES];
    size_t count = 0, rows = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (!names_a_trace(list->children[i]))
            continue;
        if (count == FL_MAX_TRACES)
            return fl_yaml_fail(list->children[i], error, "more than the limit of %d traces",
                                FL_MAX_TRACES);
        entries[count++] = list->children[i];
    }
    /* A lone trace is counted as it is loaded. */
    for (size_t i = 0; count > 1 && i < count; i++) {
        fl_key keys[FL_FORM_KEYS];
        fl_form form = {.table = gather_keys(keys),
                        .symbol_rate_bd = loader->scenario->link->symbol_rate_bd};
        if (!refuse_delays(entries[i], error) || !fl_form_fill(&form, entries[i], error) ||
            !fl_trace_count(loader, &form, &rows, error))
            return false;
    }
    return true;
}

void fl_event_release(fl_event *event)
{
    fadelink__trace__free_unpacked(event->trace, NULL);
    if (event->text != protobuf_c_empty_string)
        free(event->text);
}

static void write_time(const fl_scenario *scenario, const char *name, uint64_t samples, FILE *file)
{
    if (samples)
        fprintf(file, ", %s: %s", name, fl_samples_text(scenario, samples).text);
}

void fl_entry_write(const fl_scenario *scenario, size_t index, FILE *file)
{
    const fl_event *event = scenario->timeline[index];
    const fl_key key = fl_setting_key(event->setting);
    fprintf(file, "at: %s, ", fl_samples_text(scenario, event->at_sample).text);
    if (event->trace) {
        fprintf(file, "trace: {file: %s, sets: %s}", fl_trace_saved_name(scenario, index).text,
                key.path);
    } else {
        const bool named = key.type != FL_KEY_QUANTITY && isfinite(event->value);
        fprintf(file, "%s: ", key.path);
        fl_key_write(
            &key, (fl_value){event->value, named ? (uint64_t)event->value : 0, event->text}, file);
    }
    write_time(scenario, "over", event->over_samples, file);
    write_time(scenario, "for", event->for_samples, file);
    write_time(scenario, "every", event->every_samples, file);
    if (event->count)
        fprintf(file, ", count: %" PRIu64, event->count);
}
