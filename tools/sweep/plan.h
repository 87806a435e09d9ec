/* The scenario of each point. All are checked before any runs, so that a sweep cannot fail in its
 * last hour for a value that was wrong from the start. */
#pragma once

#include "tools/scenario/scenario.h"
#include "tools/sweep/sweep.h"

/* Set the first four fields, and zero the rest. */
typedef struct {
    const char *path;
    const char *const *overrides;
    size_t override_count;
    bool allow_exec;

    fl_warnings warnings;
    fl_scenario **scenarios; /* NULL where one is not in memory */
    uint64_t *hashes;
    size_t count;
} fl_plan;

/* Completes a sweep that has its grid, rule and shard. Free the plan even on failure. */
bool fl_plan_check(fl_plan *plan, fl_sweep *sweep, fl_error *error);
void fl_plan_free(fl_plan *plan);

/* It lasts until the point is released. */
const fl_scenario *fl_plan_scenario(fl_plan *plan, const fl_grid *grid, size_t point,
                                    fl_error *error);
void fl_plan_release(fl_plan *plan, size_t point);
