/* The reports' way back to the transmitter, the same in one process as in three: scripted loss at
 * one end, and at the other the delay line that hands frame n the report of period n - D. */
#pragma once

#include <stdbool.h>

#include "nodes/base/time/timing.h"
#include "nodes/wire/packed.h"

/* The report as the transmitter is to see it. If lost, only its period is left. */
fl_report fl_report_as_heard(const fl_report *report, bool lost);

typedef struct {
    uint64_t delay_frames;
    uint64_t reports, frames; /* how many have been added, and how many served */
    fl_packed queue;          /* each report after its size */
    size_t queue_start;
    fl_report *current;
} fl_feedback;

fl_feedback fl_feedback_start(const fl_timing *timing);
void fl_feedback_free(fl_feedback *feedback);

/* Copies the next period's report. */
void fl_feedback_add(fl_feedback *feedback, const fl_report *report);

/* How many frames can be built before another report is needed. */
uint64_t fl_feedback_ready(const fl_feedback *feedback);

/* The next frame's report, which lasts until the next call; NULL for the first D frames. */
const fl_report *fl_feedback_next(fl_feedback *feedback);
