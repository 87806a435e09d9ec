/* frames.csv, reduced to what the charts draw. Frames go into a bounded number of bins, which merge
 * in pairs when they run out. A bin keeps its extremes and the places of its first and last lost
 * frames, so that nothing rare is averaged away. */
#pragma once

#include <jansson.h>

#include "tools/report/rows.h"

/* The bins of the frames shown, or NULL. Also counts all of the file's rows. */
json_t *fl_series_read(const fl_stored_run *run, uint64_t *rows, fl_error *error);
