#include "nodes/base/time/taps.h"

#include <math.h>

/* A delay such as 3us at 1MBd is whole, though its product in binary may not be. */
#define WHOLE_WITHIN_SAMPLES 1e-6

fl_tap_place fl_tap_place_of(const fl_link *link, const fl_tap *tap)
{
    const double samples = tap->delay_s * link->symbol_rate_bd;
    const double fraction = samples - rint(samples);
    return (fl_tap_place){(uint64_t)rint(samples),
                          fabs(fraction) < WHOLE_WITHIN_SAMPLES ? 0 : fraction};
}

fl_tap_spread fl_tap_spread_of(const fl_scenario *scenario)
{
    fl_tap *const *taps = scenario->channel->multipath;
    fl_tap_spread spread = {0};
    for (size_t i = 0; i < scenario->channel->n_multipath; i++) {
        const fl_tap_place place = fl_tap_place_of(scenario->link, taps[i]);
        const uint64_t below = place.nearest - (place.fraction < 0);
        const uint64_t above = place.nearest + (place.fraction > 0);
        if (i == 0 || taps[i]->power_db > taps[spread.main_tap]->power_db) {
            spread.main_tap = i;
            spread.main = place.nearest;
        }
        if (i == 0 || below < spread.first)
            spread.first = below;
        if (above > spread.last)
            spread.last = above;
        if (place.fraction != 0 && place.nearest + spread.lead < FL_TAP_REACH)
            spread.lead = FL_TAP_REACH - place.nearest;
    }
    return spread;
}
