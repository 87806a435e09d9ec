/* Keeps a board up to date with a run's results, for viewers to see. */
#pragma once

#include "control/board.h"
#include "tools/score/results.h"

typedef struct fl_monitor fl_monitor;

/* It observes the results until it is destroyed. */
fl_monitor *fl_monitor_create(fl_results *results, fl_board *board);
void fl_monitor_destroy(fl_monitor *monitor);

/* Notes an event given by hand, which must outlive the monitor. */
void fl_monitor_add_event(fl_monitor *monitor, const fl_event *event);

/* Works out the parts of the state that are not worth keeping up frame by frame. */
void fl_monitor_refresh(fl_monitor *monitor);
