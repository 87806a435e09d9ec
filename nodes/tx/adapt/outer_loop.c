#include "nodes/tx/adapt/outer_loop.h"

#include <math.h>

#include "nodes/base/maths/maths.h"

/* Chance alone gives a link at its target a few losses too many, so the first steps do nothing. */
#define STEP_DB 0.03
#define IDLE_DB 0.15
#define MOST_TRIM_DB 10.0

/* A round trip of losses may add at most this, or a long delay would make the loop overshoot. */
#define MOST_PER_ROUND_TRIP_DB 0.6

/* With a low target the usual decay would take minutes to undo one bad spell. */
#define QUIET_FRAMES 500
#define QUIET_DECAY 0.995

enum {
    BLAMED_LOSSES = 2,
};

void fl_outer_loop_add(fl_outer_loop *loop, bool delivered, uint64_t age_frames, double target_fer)
{
    const double step_db = fmin(STEP_DB, MOST_PER_ROUND_TRIP_DB / (double)age_frames);
    loop->lost_in_a_row = delivered ? 0 : loop->lost_in_a_row + 1;
    loop->delivered_in_a_row = delivered ? loop->delivered_in_a_row + 1 : 0;
    /* A sudden drop takes every frame in flight, and no margin would have saved them. */
    const bool in_flight =
        loop->lost_in_a_row > BLAMED_LOSSES && loop->lost_in_a_row <= age_frames + BLAMED_LOSSES;
    if (delivered) /* Rises and falls balance at the target. */
        loop->excess_db -= step_db * target_fer / (1 - target_fer);
    else if (!in_flight)
        loop->excess_db += step_db;
    if (loop->delivered_in_a_row > QUIET_FRAMES)
        loop->excess_db *= QUIET_DECAY;
    loop->excess_db = fl_clamp(loop->excess_db, 0, MOST_TRIM_DB);
}

double fl_outer_loop_trim_db(const fl_outer_loop *loop)
{
    return fmax(loop->excess_db - IDLE_DB, 0);
}
