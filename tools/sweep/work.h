/* Works through a shard's unfinished points on a pool of threads, showing progress and saving it.
 */
#pragma once

#include "tools/sweep/plan.h"

/* The folder may be NULL. The caller saves the sweep once more afterwards, whether or not this
 * fails. */
bool fl_sweep_work(fl_sweep *sweep, fl_plan *plan, fl_folder *folder, size_t threads,
                   fl_error *error);
