/* The outer loop: a trim on the margin, from CRC results. It makes up for whatever the error curves
 * and the prediction's error do not know of, such as phase noise or impulses. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* It starts zeroed. */
typedef struct {
    double excess_db; /* steps for the losses beyond the target */
    uint64_t lost_in_a_row, delivered_in_a_row;
} fl_outer_loop;

/* Takes the result of a frame that was sent so many frames ago. */
void fl_outer_loop_add(fl_outer_loop *loop, bool delivered, uint64_t age_frames, double target_fer);

/* Never negative: the curves are already those of a clean channel. */
double fl_outer_loop_trim_db(const fl_outer_loop *loop);
