/* From a scenario file to the compiled scenario that the nodes run, and back. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"
#include "proto/messages.h"
#include "tools/scenario/keys/key.h"
#include "tools/scenario/warnings.h"

/* Reads and checks a scenario and its traces. Each override is "key.path=value", as --set takes
 * it. The path may be a name (see supplied.h), or NULL for an empty file. Warnings go to stderr. */
fl_scenario *fl_scenario_load(const char *path, const char *const *overrides, size_t override_count,
                              fl_error *error);

/* The same, leaving out the warnings that earlier loads have given. */
fl_scenario *fl_scenario_load_again(const char *path, const char *const *overrides,
                                    size_t override_count, fl_warnings *warnings, fl_error *error);

void fl_scenario_free(fl_scenario *scenario);

/* Writes scenario.yaml, and trace-N.csv for each trace, into an existing folder. Loading that
 * file, wherever the folder is moved, gives the same run. */
bool fl_scenario_save(const fl_scenario *scenario, const char *folder, fl_error *error);

/* Writes what follows the colon of one key in that file, where the key has this indent. */
void fl_scenario_write_value(const fl_scenario *scenario, const fl_key *key, int indent,
                             FILE *file);
