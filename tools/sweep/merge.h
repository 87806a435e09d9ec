/* Joins the shards of a sweep into the sweep that one process would have made. */
#pragma once

#include "tools/sweep/sweep.h"

/* Fails unless each shard is there once, and finished, having named on stderr every one that is
 * missing, doubled, foreign or unfinished. The sweep starts zeroed; free it even on failure. */
bool fl_sweep_merge(fl_sweep *sweep, const char *const *folders, size_t count, fl_error *error);
