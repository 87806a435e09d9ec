/* Each mode's frame error rate against SNR on a steady channel, as measured on this modem.
 *
 * Error events strike a frame at random, so FER = 1 - exp(-events), and like any Gaussian tail
 * their rate falls exponentially with the linear SNR. Two numbers therefore give a whole curve. */
#pragma once

#include "nodes/modem/frame.h"
#include "proto/messages.h"

enum {
    FL_CURVE_FRAME_SYMBOLS = 2048, /* the frame that the table was measured on */
};

/* The share of frames lost at a curve's point. */
#define FL_CURVE_POINT_FER 0.01

typedef struct {
    double point_db;  /* the Es/N0 at which FL_CURVE_POINT_FER of the frames are lost */
    double steepness; /* ln(events) falls by this much as the SNR goes from there to twice that */
} fl_error_curve;

/* The measured curve, carried over to this frame's length and known symbols. */
fl_error_curve fl_error_curve_of(uint32_t mode, unsigned trellis_states, fl_sync sync,
                                 const fl_frame *frame);

double fl_curve_fer(fl_error_curve curve, double snr_db);

/* The inverse. */
double fl_curve_snr_db(fl_error_curve curve, double fer);
