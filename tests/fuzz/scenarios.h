/* What the targets that load scenarios share. */
#pragma once

#include "tests/fuzz/fuzz.h"
#include "tools/scenario/scenario.h"

/* Loads a scenario that is known to be good. */
fl_scenario *fuzz_load(const char *text);

/* Requires that the scenario, saved and loaded again, has the same hash. Frees it. */
void fuzz_require_replay(fl_scenario *scenario);

/* Loads input.yaml, which must either replay or be refused. The override may be NULL. */
void fuzz_try_loading(const char *override);
