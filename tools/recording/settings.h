/* What a receiver must know of a link, as a recording stores it: an object with the scenario's link
 * and receiver keys, such as "link.symbol_rate": "1MBd". Each value is text, as --set takes it. */
#pragma once

#include "proto/messages.h"
#include "tools/radio/sigmf/metadata.h"

#define FL_SETTINGS_KEY FL_SIGMF_EXTENSION ":settings"

json_t *fl_settings_of(const fl_scenario *scenario);

/* The recording's settings as "key.path=value", for fl_free_list; the list ends with NULL. Any
 * other key is left out, so a recording cannot name a file to read or a program to start. */
char **fl_settings_as_overrides(const fl_sigmf *recording);

/* Warns of each link key on which the two disagree. */
void fl_settings_compare(const fl_sigmf *recording, const fl_scenario *scenario);
