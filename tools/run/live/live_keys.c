#include "tools/run/live/live_keys.h"

#include <math.h>

#include "nodes/base/memory.h"
#include "nodes/modem/mode.h"
#include "tools/scenario/keys/keys.h"
#include "tools/score/value.h"

typedef struct {
    fl_setting setting;
    uint64_t changed_sample; /* by hand; it may lie ahead of the scorer */
    fl_live_value value;
    fl_phrase text;
} live_key;

struct fl_live_keys {
    fl_timeline *timeline;
    live_key keys[FL_SETTINGS];
    fl_live_value *values[FL_SETTINGS];
    size_t key_count;
};

bool fl_impairs_samples(fl_setting setting)
{
    return setting <= FL_SETTING(PHASE_JUMP) && setting != FL_SETTING(FEEDBACK_LOSS);
}

fl_live_keys *fl_live_keys_create(const fl_scenario *scenario, fl_state *state)
{
    fl_live_keys *live = fl_alloc(1, sizeof *live);
    live->timeline = fl_timeline_create(scenario);
    for (size_t i = 0; i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        if (!key->in_timeline || (state->channel_alone && !fl_impairs_samples(key->setting)))
            continue;
        live_key *next = &live->keys[live->key_count];
        *next = (live_key){.setting = key->setting, .value = FADELINK__VALUE__INIT};
        next->value.path = (char *)key->path;
        next->value.text = next->text.text;
        live->values[live->key_count++] = &next->value;
    }
    state->settings = live->values;
    state->n_settings = live->key_count;
    return live;
}

void fl_live_keys_destroy(fl_live_keys *live)
{
    fl_timeline_destroy(live->timeline);
    free(live);
}

void fl_live_keys_add_event(fl_live_keys *live, const fl_event *event)
{
    fl_timeline_add(live->timeline, event);
    for (size_t i = 0; i < live->key_count; i++)
        if (live->keys[i].setting == event->setting)
            live->keys[i].changed_sample = event->at_sample;
}

static fl_phrase value_phrase(fl_setting setting, double value)
{
    const fl_key key = fl_setting_key(setting);
    if (!isfinite(value))
        return fl_phrase_of("%s", key.word);
    if (key.type == FL_KEY_QUANTITY)
        return fl_phrase_of("%s", fl_quantity_round(value, key.unit, 4).text);
    return fl_phrase_of("%s", key.type == FL_KEY_MODE ? fl_mode_name((uint32_t)value)
                                                      : key.choices[(size_t)value]);
}

void fl_live_keys_refresh(fl_live_keys *live, uint64_t reached)
{
    for (live_key *key = live->keys; key < live->keys + live->key_count; key++) {
        const uint64_t sample = reached > key->changed_sample ? reached : key->changed_sample;
        key->value.number = fl_timeline_value(live->timeline, key->setting, sample);
        key->text = value_phrase(key->setting, key->value.number);
    }
}

fl_timeline *fl_live_keys_timeline(fl_live_keys *live)
{
    return live->timeline;
}
