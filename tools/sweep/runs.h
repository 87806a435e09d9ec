/* The runs of one point, which may go on side by side and end in any order. They count in the order
 * of their seeds, so the point stops where it would have stopped on one thread. */
#pragma once

#include "tools/run/pool.h"
#include "tools/sweep/sweep.h"

typedef struct fl_runs fl_runs;

typedef struct fl_run_job fl_run_job;
struct fl_run_job {
    fl_job job;
    fl_runs *owner;
    fl_run_job *next;
    uint64_t number;
    fl_stop_rule allowed;
    bool ended, abandoned;

    _Atomic uint64_t frames;
    uint64_t frames_lost;
    fl_clusters bits_by_frame;
    fl_tally tally;
};

struct fl_runs {
    const fl_scenario *scenario;
    fl_point *point;
    fl_stop_rule limit; /* with no zeros */
    uint64_t run_frames, next_number;
    fl_run_job *jobs; /* under way, or waiting for an earlier one */
    size_t job_count;
};

/* Goes on from the runs that the point has. The scenario must last until no job is left. */
fl_runs fl_runs_start(const fl_scenario *scenario, fl_stop_rule rule, fl_point *point);
void fl_runs_free(fl_runs *runs);

/* Whether there is a run that may yet be needed. */
bool fl_runs_wanted(const fl_runs *runs);
fl_job *fl_runs_next(fl_runs *runs);

/* Takes back a job, with results or without, and adds to the point whatever is now in turn. */
void fl_runs_finish(fl_run_job *job);

/* With those that do not count yet. */
uint64_t fl_runs_frames(const fl_runs *runs);
