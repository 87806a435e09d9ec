/* One expectation, followed through a run and then judged. */
#pragma once

#include "tools/score/expect/expectation.h"

typedef enum {
    FL_OUTCOME_UNFINISHED, /* the run stopped before the end of the window */
    FL_OUTCOME_PASSED,
    FL_OUTCOME_FAILED,
    FL_OUTCOME_STALE, /* a digest pinned under another signal model, which fails nothing */
} fl_outcome;

typedef struct {
    const char *that;
    double from_s, to_s; /* to_s is NaN for the end of the run */
    fl_comparison comparison;
    fl_window window;

    fl_outcome outcome;
    /* Of a column that must hold on every frame: its value on the first frame at fault or, if
     * there is none, the one nearest to the limit. */
    double measured;
    /* The frame from which the comparison, taken over the window so far, never held again. */
    bool has_fault;
    uint64_t fault_frame;
    double fault_time_s;

    fl_tally tally;
    struct {
        double first, sum, min, max; /* the sum is of differences from the first */
        uint64_t count;
    } cells;
} fl_verdict;

/* The expectation must outlive the verdict. */
bool fl_verdict_start(fl_verdict *verdict, const fl_expectation *expectation,
                      const fl_timing *timing, fl_error *error);

/* Takes every frame of the run, and ignores those outside the window. */
void fl_verdict_add(fl_verdict *verdict, const fl_scored_frame *frame);

void fl_verdict_judge(fl_verdict *verdict, double wall_seconds_per_frame);

/* Whether it leaves the run free to pass. */
bool fl_verdict_allows_pass(const fl_verdict *verdict);

const char *fl_outcome_name(fl_outcome outcome);

/* Such as "fer < 2% from 4 s to 5 s" and "3.1%; at fault from frame 2051 (4.2 s)". */
fl_phrase fl_verdict_claim(const fl_verdict *verdict);
fl_phrase fl_verdict_finding(const fl_verdict *verdict);
