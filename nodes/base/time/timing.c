#include "nodes/base/time/timing.h"

#include <math.h>

#include "nodes/base/time/taps.h"

static const uint64_t endless_samples = UINT64_C(1) << 62;

uint64_t fl_to_samples(const Fadelink__Link *link, double seconds)
{
    return (uint64_t)rint(seconds * link->symbol_rate_bd);
}

static uint64_t frames_covering(const Fadelink__Link *link, uint64_t samples)
{
    return (samples + link->frame_symbols - 1) / link->frame_symbols;
}

static uint64_t at_least_one_frame(const Fadelink__Link *link, double seconds)
{
    const uint64_t frames = frames_covering(link, fl_to_samples(link, seconds));
    return frames ? frames : 1;
}

/* A frame is known by the period in which it ends, and the receiver may lock on to any tap. So if
 * a period's end would fall among the taps, they are all put just after it. */
static uint64_t guard_for(const Fadelink__Link *link, uint64_t first, uint64_t last)
{
    const uint64_t period_end = frames_covering(link, first) * link->frame_symbols;
    return last > period_end && last - first < link->frame_symbols ? period_end + 1 - first : 0;
}

fl_timing fl_timing_of(const fl_scenario *scenario)
{
    const Fadelink__Link *link = scenario->link;
    const fl_tap_spread taps = fl_tap_spread_of(scenario);
    const uint64_t asked = fl_to_samples(link, scenario->channel->delay_s);
    const uint64_t path = asked > taps.lead ? asked : taps.lead;
    fl_timing timing = {
        .symbol_rate_bd = link->symbol_rate_bd,
        .frame_symbols = link->frame_symbols,
        .frames = isinf(scenario->duration_s) ? frames_covering(link, endless_samples)
                                              : at_least_one_frame(link, scenario->duration_s),
        .feedback_frames = at_least_one_frame(link, link->feedback_delay_s),
        .path_samples = path,
        .guard_samples = guard_for(link, path + taps.first, path + taps.last),
    };
    timing.delay_samples = path + timing.guard_samples + taps.main;
    timing.delay_frames = frames_covering(link, timing.delay_samples);
    timing.periods = timing.frames + timing.delay_frames;
    return timing;
}

bool fl_is_endless(const fl_timing *timing)
{
    return timing->frames * timing->frame_symbols >= endless_samples;
}

double fl_frame_time_s(const fl_timing *timing, uint64_t frame)
{
    return (double)(frame * timing->frame_symbols) / timing->symbol_rate_bd;
}
