/* The mode and power of each frame that a report may yet describe. A report is D frames old plus
 * the channel's delay, which the transmitter learns only from the frame numbers that come back. */
#pragma once

#include "nodes/tx/adapt/policy.h"

typedef struct {
    double power_db;
    uint32_t mode, announced_mode;
} fl_sent;

typedef struct {
    fl_sent *ring;
    size_t size;
    uint64_t frames;
} fl_sent_log;

fl_sent_log fl_sent_log_create(uint64_t feedback_frames);
void fl_sent_log_destroy(fl_sent_log *log);

void fl_sent_log_add(fl_sent_log *log, fl_sent sent);

/* The report may be NULL. */
fl_observation fl_sent_log_observe(const fl_sent_log *log, const fl_report *report);
