/* The folder that a sweep's --out names: sweep.json, sweep.csv and sweep.html. */
#pragma once

#include "tools/sweep/sweep.h"

/* Makes and locks the folder. If it holds this shard of this sweep, the sweep takes the points that
 * it lacks from there. Any other sweep there is refused, unless `restart` says to discard it. */
fl_folder *fl_sweep_folder_open(const char *path, fl_sweep *sweep, bool restart, fl_error *error);

/* Writes the three files, unless the folder is NULL, and prints the table. */
bool fl_sweep_publish(const fl_sweep *sweep, fl_folder *folder, fl_error *error);
