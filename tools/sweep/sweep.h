/* A sweep, or a shard of one, as far as it has got, and sweep.json, which holds just that. Every
 * other file follows from it, which is why resumed and merged sweeps give the same bytes. */
#pragma once

#include "tools/score/out/folder.h"
#include "tools/sweep/axis.h"
#include "tools/sweep/point.h"
#include "tools/sweep/shard.h"

#define FL_SWEEP_FILE "sweep.json"

/* When a point stops: at so many lost frames, or so many frames. Each is 0 if it was not given. */
typedef struct {
    uint64_t errors, frames;
} fl_stop_rule;

/* It starts zeroed. */
typedef struct {
    fl_phrase name, version; /* of the scenario's file, and of fadelink with its signal model */
    fl_phrase scenario_hash; /* of every point's scenario, traces included */
    fl_grid grid;
    fl_stop_rule rule;
    fl_shard shard;
    fl_point *points; /* all of the grid's; those of other shards stay empty */
} fl_sweep;

void fl_sweep_free(fl_sweep *sweep);

/* Of the shard's points. */
size_t fl_sweep_points(const fl_sweep *sweep);
size_t fl_sweep_points_done(const fl_sweep *sweep);

/* What makes them different sweeps, such as "other --vary keys or values"; NULL if nothing does. */
const char *fl_sweep_difference(const fl_sweep *a, const fl_sweep *b);

bool fl_sweep_save(const fl_sweep *sweep, fl_folder *folder, fl_error *error);

/* Free the sweep even on failure. */
bool fl_sweep_read(fl_sweep *sweep, const char *folder, fl_error *error);
