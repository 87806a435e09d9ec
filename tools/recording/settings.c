#include "tools/recording/settings.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/scenario.h"
#include "tools/score/text_buffer.h"
#include "tools/score/value.h"

static bool is_in(const fl_key *key, const char *section)
{
    return strncmp(key->path, section, strlen(section)) == 0;
}

static bool is_stored(const fl_key *key)
{
    return (is_in(key, "link.") || is_in(key, "receiver.")) &&
           strcmp(key->path, "link.feedback_delay") != 0;
}

static json_t *value_of(const fl_scenario *scenario, const fl_key *key)
{
    fl_text_buffer buffer;
    fl_scenario_write_value(scenario, key, 0, fl_text_buffer_open(&buffer));
    char *text = fl_text_buffer_close(&buffer);
    json_t *value = json_string(text + strspn(text, " "));
    free(text);
    return value;
}

static const char *stored_value(const fl_sigmf *recording, const fl_key *key)
{
    const json_t *settings = json_object_get(recording->global, FL_SETTINGS_KEY);
    return is_stored(key) ? json_string_value(json_object_get(settings, key->path)) : NULL;
}

json_t *fl_settings_of(const fl_scenario *scenario)
{
    json_t *settings = json_object();
    for (size_t i = 0; i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        if (is_stored(key))
            json_object_set_new(settings, key->path, value_of(scenario, key));
    }
    return settings;
}

char **fl_settings_as_overrides(const fl_sigmf *recording)
{
    char **overrides = fl_alloc(fl_scenario_keys.count + 1, sizeof *overrides);
    for (size_t i = 0, count = 0; i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        const char *value = stored_value(recording, key);
        if (value)
            overrides[count++] = fl_format("%s=%s", key->path, value);
    }
    return overrides;
}

void fl_settings_compare(const fl_sigmf *recording, const fl_scenario *scenario)
{
    fl_warnings warnings = {0};
    for (size_t i = 0; i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        const char *stored = stored_value(recording, key);
        if (!stored || !is_in(key, "link."))
            continue;
        json_t *used = value_of(scenario, key);
        const fl_phrase warning =
            fl_phrase_of("%s is %s here, but was %s in the recording", key->path,
                         json_string_value(used), fl_plain_phrase(stored).text);
        if (strcmp(json_string_value(used), stored) != 0)
            fl_warn(&warnings, warning.text);
        json_decref(used);
    }
}
