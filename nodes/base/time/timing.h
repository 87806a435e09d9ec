/* A scenario's times as whole samples and frames, rounded in one place for every node. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "proto/messages.h"

typedef struct {
    double symbol_rate_bd;
    uint32_t frame_symbols;
    uint64_t frames;          /* scored: those that start within the duration */
    uint64_t feedback_frames; /* D: frame n waits for the report of period n - D */
    uint64_t path_samples;    /* channel.delay, or the taps' lead if that is longer */
    uint64_t guard_samples;   /* more on a link, so that a frame ends in one period by every tap */
    uint64_t delay_samples;   /* those two, and the main tap's own: when a frame arrives */
    uint64_t delay_frames;    /* frame n ends, at the receiver, in period n + delay_frames */
    uint64_t periods;         /* the frames, and the filler that flushes them through the delay */
} fl_timing;

/* `duration: forever` gets 2^62 samples, which is over a century at the highest symbol rate. */
fl_timing fl_timing_of(const fl_scenario *scenario);
bool fl_is_endless(const fl_timing *timing);

/* The nearest whole number of samples. */
uint64_t fl_to_samples(const Fadelink__Link *link, double seconds);

/* When a frame starts at the transmitter. */
double fl_frame_time_s(const fl_timing *timing, uint64_t frame);
