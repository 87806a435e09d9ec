#include "tools/scenario/amend.h"

#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"
#include "nodes/base/time/timing.h"
#include "nodes/modem/side/messages.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/keys/field.h"
#include "tools/scenario/keys/keys.h"
#include "tools/score/value.h"

static size_t question_marks(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '?';
    return count;
}

/* A plain phrase has a question mark for each byte that is not UTF-8. YAML also bars the last two
 * code points of the first plane. */
static bool fits_in_yaml(const char *text)
{
    return question_marks(fl_plain_phrase(text).text) == question_marks(text) &&
           !strstr(text, "\xef\xbf\xbe") && !strstr(text, "\xef\xbf\xbf");
}

static bool check_message(const fl_scenario *scenario, const char *text, fl_error *error)
{
    if (scenario->link->side_channel->method == FL_SIDE(NONE))
        return fl_fail(error, FL_BAD_INPUT,
                       "this link has no side channel; run it with --set link.side_channel=auto");
    if (!*text || strlen(text) > FL_MAX_MESSAGE_BYTES)
        return fl_fail(error, FL_BAD_INPUT, "a message is 1 to %d bytes long, not %zu",
                       FL_MAX_MESSAGE_BYTES, strlen(text));
    return fits_in_yaml(text) || fl_fail(error, FL_BAD_INPUT, "a message must be UTF-8 text");
}

/* The loader does not let a ramp start from `off` or `auto`. */
static bool check_ramps(const fl_scenario *scenario, const fl_key *key, uint64_t sample,
                        fl_error *error)
{
    for (size_t i = 0; i < scenario->n_timeline; i++) {
        const fl_event *event = scenario->timeline[i];
        if (event->setting == key->setting && event->over_samples && event->at_sample >= sample)
            return fl_fail(
                error, FL_BAD_INPUT, "the timeline's ramp at %s could not start from '%s'",
                fl_time_phrase((double)event->at_sample / scenario->link->symbol_rate_bd).text,
                key->word);
    }
    return true;
}

static bool read_value(const fl_scenario *scenario, fl_setting setting, const char *text,
                       uint64_t sample, double *number, fl_error *error)
{
    if (scenario->n_timeline >= FL_MAX_EVENTS)
        return fl_fail(error, FL_BAD_INPUT, "the timeline is at its limit of %d events",
                       FL_MAX_EVENTS);
    if (setting == FL_SETTING(MESSAGE))
        return check_message(scenario, text, error);
    if (setting == FL_SETTING(ECHO_GAIN) && !scenario->channel->n_multipath)
        return fl_fail(
            error, FL_BAD_INPUT,
            "echo_gain has no effect without taps; start the link with channel.multipath");
    const fl_key key = fl_setting_key(setting);
    fl_value value;
    if (!fl_key_parse(&key, fl_plain_phrase(text).text, scenario->link->symbol_rate_bd, &value,
                      error) ||
        (!isfinite(value.number) && !check_ramps(scenario, &key, sample, error)))
        return fl_fail_at(error, "%s: ", key.path);
    *number = value.number;
    return true;
}

fl_event *fl_event_for(const fl_scenario *scenario, fl_setting setting, const char *text,
                       uint64_t sample, fl_error *error)
{
    double value = 0;
    if (!read_value(scenario, setting, text, sample, &value, error))
        return NULL;
    fl_event *event = fl_alloc(1, sizeof *event);
    fadelink__event__init(event);
    event->setting = setting;
    event->value = value;
    if (setting == FL_SETTING(MESSAGE))
        event->text = fl_copy_string(text);
    return event;
}

/* "channel.fading.model" also goes by "channel.fading", and both do without their first section. */
static bool is_named(const fl_key *key, const char *name)
{
    const char *dot = strchr(key->path, '.');
    const char *const forms[] = {key->path, dot ? dot + 1 : key->path};
    for (size_t i = 0; i < FL_COUNT(forms); i++) {
        const size_t length = strlen(name);
        if (strncmp(forms[i], name, length) != 0)
            continue;
        if (!forms[i][length] || (key->names_section && forms[i] + length + 1 == fl_key_name(key)))
            return true;
    }
    return false;
}

static const fl_key *find_live_key(const char *name, fl_error *error)
{
    const char *paths[FL_SETTINGS];
    size_t count = 0;
    const fl_key *fixed = NULL;
    for (size_t i = 0; i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        if (is_named(key, name) && key->in_timeline)
            return key;
        fixed = is_named(key, name) ? key : fixed;
        if (key->in_timeline)
            paths[count++] = key->path;
    }
    if (fixed)
        fl_fail(error, FL_BAD_INPUT,
                "%s is fixed for the run; 'fadelink ctl status' lists the keys that can change",
                fixed->path);
    else if (strstr(name, "phase_jump"))
        fl_fail(error, FL_BAD_INPUT, "a phase jump is an action: fadelink ctl jump 90deg");
    else
        fl_fail_unknown(error, "key", name, paths, count);
    return NULL;
}

static char *trim(char *text)
{
    for (size_t end = strlen(text); end && text[end - 1] == ' '; end--)
        text[end - 1] = '\0';
    return text + strspn(text, " ");
}

fl_event *fl_event_for_assignment(const fl_scenario *scenario, const char *assignment,
                                  uint64_t sample, fl_error *error)
{
    fl_phrase name = fl_plain_phrase(assignment);
    char *equals = strchr(name.text, '=');
    if (!equals) {
        fl_fail(error, FL_BAD_INPUT, "'%s' has no '='; write it as in channel.loss=6dB", name.text);
        return NULL;
    }
    *equals = '\0';
    const fl_key *key = find_live_key(trim(name.text), error);
    return key ? fl_event_for(scenario, key->setting, trim(equals + 1), sample, error) : NULL;
}

void fl_event_free(fl_event *event)
{
    fadelink__event__free_unpacked(event, NULL);
}

void fl_scenario_insert(fl_scenario *scenario, fl_event *event)
{
    fl_event_free(fl_field_add_row(scenario, "timeline"));
    size_t place = scenario->n_timeline - 1;
    for (; place > 0 && scenario->timeline[place - 1]->at_sample > event->at_sample; place--)
        scenario->timeline[place] = scenario->timeline[place - 1];
    scenario->timeline[place] = event;
}

void fl_scenario_cut(fl_scenario *scenario, uint64_t frames)
{
    const fl_timing timing = fl_timing_of(scenario);
    scenario->duration_s = fl_frame_time_s(&timing, frames);
}
