/* When frames may leave, by the wall clock. It only ever delays them, so it changes no result.
 * The caller brings the time. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "nodes/base/time/timing.h"
#include "nodes/wire/protocol.h"

/* As multiples of real time. Speed 0, which is unpaced, is allowed too. */
#define FL_MIN_SPEED 1e-6
#define FL_MAX_SPEED 1e6

typedef struct {
    double frame_ns;    /* in emulated time */
    double interval_ns; /* between frames on the wall clock; 0 if unpaced */
    uint64_t origin_ns, taken_since_origin;
    uint64_t awaited; /* the frames that are to leave together next */
    bool paused;
    uint64_t steps; /* frames that may leave although paused */
} fl_pacer;

bool fl_is_speed(double speed);

fl_pacer fl_pacer_start(const fl_timing *timing, double speed, uint64_t now_ns);
void fl_pacer_set_speed(fl_pacer *pacer, double speed, uint64_t now_ns);

void fl_pacer_pause(fl_pacer *pacer);
void fl_pacer_resume(fl_pacer *pacer, uint64_t now_ns);

/* Pauses after one more frame. */
void fl_pacer_step(fl_pacer *pacer);

/* Carries out a command about the pace. Returns why it was refused, or "". */
char *fl_pacer_obey(fl_pacer *pacer, const fl_node_command *command, uint64_t now_ns);

/* How many of the frames that are ready may leave now; they are counted as gone. A frame is due
 * when its last sample is, and waits for any ready ones that fall due within 10 ms: waking the
 * link costs more than a frame does. */
uint64_t fl_pacer_take(fl_pacer *pacer, uint64_t ready, uint64_t now_ns);

/* When to ask again after being given none; UINT64_MAX if paused. */
uint64_t fl_pacer_next_ns(const fl_pacer *pacer);
