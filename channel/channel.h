/* The channel's core: one sample out for each sample in, impaired as the scenario scripts. It does
 * no I/O, and its output does not depend on how the input is cut into calls. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"
#include "nodes/base/maths/cf32.h"
#include "proto/messages.h"

typedef struct fl_channel fl_channel;

/* The scenario must outlive the core. */
fl_channel *fl_channel_create(const fl_scenario *scenario, fl_error *error);
void fl_channel_destroy(fl_channel *channel);

/* Adds an event that starts at the next sample or later, and must outlive the core. It acts as if
 * it had been last in the scenario's file. */
void fl_channel_add_event(fl_channel *channel, const fl_event *event);

/* The same, at the next sample, which it writes into the event. */
void fl_channel_start_event(fl_channel *channel, fl_event *event);

/* Impairs the next samples in place. Unless gains is NULL, it receives the complex gain that each
 * output sample met: loss, fading and carrier phase. With multipath, that is the gain on the one
 * input sample that is nearest to the main tap. */
void fl_channel_impair(fl_channel *channel, fl_cf32 *samples, size_t count, fl_cf32 *gains);

/* The mean gain and noise since the last call, which must be frame_symbols samples ago. It is for a
 * channel that is on its own: fl_channel_step measures for itself. */
const fl_channel_record *fl_channel_measure(fl_channel *channel);

typedef struct {
    /* The frame whose last sample left in this period, or NULL while the delay line fills. It
     * lasts until the next call. */
    const fl_channel_record *record;
    bool feedback_lost; /* this period's report is to be blanked */
} fl_channel_period;

/* fl_channel_impair for one whole frame period of a link, later by the timing's guard_samples. */
fl_channel_period fl_channel_step(fl_channel *channel, fl_cf32 *samples, fl_cf32 *gains);
