/* The tables of keys. Checking, defaults, --set, saving and the reference page all follow from
 * them, so a new key is a field in proto/scenario.proto and a row in keys.c. */
#pragma once

#include "tools/scenario/keys/key.h"

enum {
    /* Raise it when a key changes its meaning, so that an older fadelink refuses the file. */
    FL_SCENARIO_VERSION = 1,
};

extern const fl_key_table fl_scenario_keys;

/* The keys of one row of a list. A timeline entry also takes each scenario key that has a setting,
 * without its first section. */
extern const fl_key_table fl_entry_keys, fl_expectation_keys, fl_power_step_keys, fl_tap_keys;

/* The key behind a timeline setting, as a timeline entry names and reads it. */
fl_key fl_setting_key(fl_setting setting);
