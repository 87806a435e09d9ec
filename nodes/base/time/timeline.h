/* A scenario's timeline, played forward: the value of each setting at each sample, and the events
 * as they occur. Each node plays its own copy and reads the settings that concern it.
 *
 * A setting has one lasting layer, which each step, ramp or trace replaces, and bursts above it.
 * The latest burst that is still running shows, and the layers beneath it play on unseen. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "proto/messages.h"

typedef struct fl_timeline fl_timeline;

/* A stretch over which a setting is value + slope * (sample - start). It begins and ends only
 * where the timeline says so, never where a caller happened to ask. */
typedef struct {
    uint64_t start, end; /* end is UINT64_MAX if nothing follows */
    double value, slope;
} fl_segment;

static inline double fl_segment_value(fl_segment segment, uint64_t sample)
{
    return segment.value + segment.slope * (double)(sample - segment.start);
}

static inline fl_segment fl_segment_negated(fl_segment segment)
{
    return (fl_segment){segment.start, segment.end, -segment.value, -segment.slope};
}

/* One start of an event, or the end of one of its bursts. */
typedef struct {
    const fl_event *event;
    uint64_t sample;
    bool reverts;
} fl_occurrence;

/* The scenario must outlive the timeline. Channel settings start as the scenario gives them; the
 * transmitter's start as NaN, which leaves them to the adaptation. */
fl_timeline *fl_timeline_create(const fl_scenario *scenario);
void fl_timeline_destroy(fl_timeline *timeline);

/* Adds an event, which acts as if it had been last in the scenario's file. It must outlive the
 * timeline and not start before a sample already asked about. Segments in hand may now end sooner:
 * ask for them again. */
void fl_timeline_add(fl_timeline *timeline, const fl_event *event);

/* For each setting, the samples asked about must not go backward. The value of the phase jump is
 * the sum of the jumps so far, less whole turns. */
fl_segment fl_timeline_segment(fl_timeline *timeline, fl_setting setting, uint64_t sample);
double fl_timeline_value(fl_timeline *timeline, fl_setting setting, uint64_t sample);

/* The weight, from 0 to 1, of Rayleigh or of Rician fading. The model's own value can only step;
 * a ramp from one model to another shows here. */
fl_segment fl_timeline_fading_weight(fl_timeline *timeline, Fadelink__FadingModel model,
                                     uint64_t sample);

/* Takes the next occurrence, in time order, if it comes before the given sample. This cursor is
 * independent of the functions above. A trace occurs at its start, not at each row. */
bool fl_timeline_next(fl_timeline *timeline, uint64_t before_sample, fl_occurrence *occurrence);
