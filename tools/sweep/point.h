/* One point of a sweep: what its scenario is like, and the totals of its runs so far. */
#pragma once

#include <jansson.h>

#include "tools/score/tally.h"
#include "tools/sweep/interval.h"
#include "tools/sweep/theory.h"

typedef struct {
    /* Nothing changes with time, so frames are independent and a run may stop at any of them. */
    bool steady;
    double channel_snr_db; /* the mean Es/N0 at 0 dB of power; NaN if a timeline may change it */
    fl_theory theory;

    uint64_t runs;
    bool done;
    fl_tally tally;
    fl_clusters bits_by_frame, bits_by_run, frames_by_run;
} fl_point;

fl_point fl_point_start(const fl_scenario *scenario);

/* Runs must come in their order, for the sums to round alike every time. */
void fl_point_add_run(fl_point *point, const fl_tally *run, const fl_clusters *bits_by_frame);

/* Whether the intervals come from the spread between runs, and not between frames. */
bool fl_point_compares_runs(const fl_point *point);

fl_interval fl_point_fer_interval(const fl_point *point);
fl_interval fl_point_ber_interval(const fl_point *point);

/* A point reads back to the bit. Reading fails on anything missing or impossible. */
json_t *fl_point_json(const fl_point *point);
bool fl_point_read(fl_point *point, const json_t *json);
