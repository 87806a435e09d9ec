#include "tools/scenario/reconcile.h"

#include <inttypes.h>
#include <math.h>

#include "nodes/base/time/timing.h"
#include "nodes/modem/mode.h"
#include "tools/scenario/bounds.h"

static bool reconcile_modes(const fl_form *form, Fadelink__Transmitter *tx, fl_error *error)
{
    const fl_yaml *place = fl_form_place(form, "transmitter.modes");
    if (!tx->n_modes)
        return fl_yaml_fail(place, error, "transmitter.modes needs at least one mode");
    bool on_ladder[FL_MODES + 1] = {false};
    uint32_t slowest = tx->modes[0];
    for (size_t i = 0; i < tx->n_modes; i++) {
        const uint32_t mode = tx->modes[i];
        if (on_ladder[mode])
            return fl_yaml_fail(place, error, "transmitter.modes has %s twice", fl_mode_name(mode));
        on_ladder[mode] = true;
        if (fl_mode_rate(mode) < fl_mode_rate(slowest))
            slowest = mode;
    }
    if (!fl_form_given(form, "transmitter.mode") && !on_ladder[tx->mode])
        tx->mode = slowest;
    return true;
}

static bool fail_order(const fl_form *form, const char *path, double value_db, const char *bound,
                       double bound_db, fl_error *error)
{
    return fl_yaml_fail(fl_form_place(form, path), error, "%s: %s is %s transmitter.%s, %s; %s",
                        path, fl_quantity_format(value_db, FL_UNIT_DB).text,
                        value_db > bound_db ? "above" : "below", bound,
                        fl_quantity_format(bound_db, FL_UNIT_DB).text, "change one of them");
}

static bool reconcile_power(const fl_form *form, Fadelink__Transmitter *tx, fl_error *error)
{
    const bool min_given = fl_form_given(form, "transmitter.min_power");
    const bool max_given = fl_form_given(form, "transmitter.max_power");
    const bool power_given = fl_form_given(form, "transmitter.power");
    if (!min_given)
        tx->min_power_db = fmin(tx->min_power_db, tx->max_power_db);

    /* Widening a bound that the adaptation uses would change the whole run unasked. */
    const bool power_is_fixed = tx->adapt == FL_ADAPT(OFF) || tx->adapt == FL_ADAPT(MODE);
    if (power_given && power_is_fixed && !min_given)
        tx->min_power_db = fmin(tx->min_power_db, tx->power_db);
    if (power_given && power_is_fixed && !max_given)
        tx->max_power_db = fmax(tx->max_power_db, tx->power_db);

    if (tx->min_power_db > tx->max_power_db)
        return fail_order(form, "transmitter.min_power", tx->min_power_db, "max_power",
                          tx->max_power_db, error);
    const double allowed_db = fmin(fmax(tx->power_db, tx->min_power_db), tx->max_power_db);
    if (power_given && allowed_db != tx->power_db)
        return fail_order(form, "transmitter.power", tx->power_db,
                          allowed_db < tx->power_db ? "max_power" : "min_power", allowed_db, error);
    tx->power_db = allowed_db;
    return true;
}

/* Whatever is on its way is held in memory. */
static bool check_delay(const fl_form *form, const char *path, uint64_t frames,
                        uint32_t frame_symbols, fl_error *error)
{
    if (frames <= FL_MAX_FRAMES_IN_FLIGHT && frames * frame_symbols <= FL_MAX_DELAY_SYMBOLS)
        return true;
    return fl_yaml_fail(fl_form_place(form, path), error,
                        "%s holds %" PRIu64 " frames (%" PRIu64 " symbols) in flight, past the "
                        "limit of %d frames or %d symbols; shorten it, or lower link.symbol_rate",
                        path, frames, frames * frame_symbols, FL_MAX_FRAMES_IN_FLIGHT,
                        FL_MAX_DELAY_SYMBOLS);
}

bool fl_reconcile(const fl_form *form, fl_scenario *scenario, fl_error *error)
{
    const fl_timing timing = fl_timing_of(scenario);
    return reconcile_modes(form, scenario->transmitter, error) &&
           reconcile_power(form, scenario->transmitter, error) &&
           check_delay(form, "link.feedback_delay", timing.feedback_frames, timing.frame_symbols,
                       error) &&
           check_delay(form, "channel.delay", timing.delay_frames, timing.frame_symbols, error);
}
