/* Where a key's value lives in the compiled scenario. It is found through protobuf's descriptors,
 * so no key needs code of its own. */
#pragma once

#include "tools/scenario/keys/key.h"

bool fl_field_is_list(const fl_scenario *scenario, const fl_key *key);

/* Sets the field, or appends to it if it is a list. */
void fl_field_store(fl_scenario *scenario, const fl_key *key, fl_value value);

/* Appends a message of the list's type, with zeros in it. */
void *fl_field_add_row(fl_scenario *scenario, const char *path);

/* 1 unless it is a list. */
size_t fl_field_count(const fl_scenario *scenario, const fl_key *key);
fl_value fl_field_fetch(const fl_scenario *scenario, const fl_key *key, size_t index);
