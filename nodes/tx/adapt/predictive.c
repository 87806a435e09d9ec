#include "nodes/tx/adapt/predictive.h"

#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/modem/side/status_word.h"

#define DB_PER_E 4.342944819032518 /* a factor e of power */

/* A mode is taken this far over its threshold, and left this far under. */
#define HYSTERESIS_DB 0.05
/* After a step down, the way back is this much higher until the channel has moved by as much. */
#define SECOND_THOUGHTS_DB 0.35
/* A steady channel gets another try once its level is well known, and after that only seldom. */
#define SETTLING_FRAMES 300
#define RETRY_FRAMES 16384

/* Power is set at least this far over what is needed, and left until it is this far over. */
#define POWER_CUSHION_DB 0.08
#define POWER_SLACK_DB 0.55

/* However poor the prediction, a deeper margin than 20 dB buys nothing. */
#define LEAST_SAFE_AMPLITUDE 0.1

/* Abramowitz and Stegun, 26.2.22; kept positive for a target of one half. */
static double normal_quantile(double tail)
{
    const double t = sqrt(-2 * fl_log(tail));
    return fmax(t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)), 0.1);
}

fl_predictive fl_predictive_create(const fl_ladder *ladder)
{
    return (fl_predictive){.ladder = ladder,
                           .predictor = fl_predictor_create(),
                           .quantile = normal_quantile(ladder->settings->target_fer)};
}

void fl_predictive_destroy(fl_predictive *controller)
{
    fl_predictor_destroy(controller->predictor);
}

/* An SNR measured on n symbols scatters with the noise power, and at low SNR with the gain too. */
static fl_measurement measurement_of(const fl_modem *modem, const fl_observation *seen)
{
    if (isnan(seen->channel_db))
        return (fl_measurement){.db = (double)NAN};
    const bool locked = seen->report->locked;
    const size_t known = modem->frame.pilots ? modem->frame.pilots : FL_WORD_SYMBOLS / 2;
    const double symbols = (double)(locked ? modem->frame.data_symbols : known);
    const double spread = 1 + 2 / fl_db_to_power(seen->report->snr_estimate_db);
    return (fl_measurement){seen->channel_db, DB_PER_E * sqrt(spread / symbols), locked};
}

/* Near the target, an error curve falls like a Gaussian tail of some width. The prediction's error
 * widens that tail, and the margin moves it back to the target. */
static double margin_for(const fl_predictive *controller, uint32_t mode, double deviation_db)
{
    const fl_ladder *ladder = controller->ladder;
    const fl_error_curve curve = ladder->modem->modes[mode].curve;
    const double slope_per_db =
        curve.steepness * fl_db_to_power(ladder->needed_db[mode] - curve.point_db) / DB_PER_E;
    const double width_db = controller->quantile / slope_per_db;
    const double shift_db =
        controller->quantile * (sqrt(width_db * width_db + deviation_db * deviation_db) - width_db);
    /* The error is Gaussian in amplitude, not in decibels. */
    return -2 * fl_power_to_db(fmax(1 - shift_db / (2 * DB_PER_E), LEAST_SAFE_AMPLITUDE));
}

/* Whether a wider margin could have saved the frame. */
static bool had_a_choice(const fl_ladder *ladder, const fl_observation *seen)
{
    const Fadelink__Transmitter *settings = ladder->settings;
    return (fl_adapts_mode(settings) && seen->mode != ladder->rungs[0]) ||
           (fl_adapts_power(settings) && seen->power_db < settings->max_power_db);
}

void fl_predictive_observe(fl_predictive *controller, const fl_observation *seen)
{
    const fl_ladder *ladder = controller->ladder;
    const Fadelink__Transmitter *settings = ladder->settings;
    controller->channel = fl_predictor_step(controller->predictor,
                                            measurement_of(ladder->modem, seen), seen->age_frames);
    if (!seen->report)
        return;
    if (seen->report->crc_ok || (seen->report->numbered && had_a_choice(ladder, seen)))
        fl_outer_loop_add(&controller->outer, seen->report->crc_ok, seen->age_frames,
                          settings->target_fer);
    controller->margin_db = margin_for(controller, seen->mode, controller->channel.deviation_db) +
                            fl_outer_loop_trim_db(&controller->outer) +
                            (isnan(settings->margin_db) ? 0 : settings->margin_db);
}

static void explain(const fl_predictive *controller, const fl_observation *seen, double power_db,
                    const char *verdict, uint32_t mode, double extra_db, fl_decision *decision)
{
    const double needed_db = controller->ladder->needed_db[mode];
    if (isnan(seen->channel_db)) {
        fl_reason_add(&decision->reason, "the receiver sees no signal, and %s needs %.1f dB",
                      fl_mode_name(mode), needed_db);
        return;
    }
    const double margin_db = controller->margin_db + extra_db;
    fl_reason_add(&decision->reason,
                  "saw SNR %.1f dB%s at power %.1f dB%s; expects %.2f dB at power %.1f dB, %s %s's "
                  "limit of %.2f dB (margin %+.2f)",
                  seen->report->snr_estimate_db, seen->report->locked ? "" : " (no lock)",
                  seen->power_db, seen->power_echoed ? " (echoed)" : "",
                  controller->channel.db + power_db, power_db, verdict, fl_mode_name(mode),
                  needed_db + margin_db, margin_db);
}

static double way_up_db(const fl_predictive *controller, uint32_t mode)
{
    return HYSTERESIS_DB + (mode == controller->abandoned_mode ? SECOND_THOUGHTS_DB : 0);
}

/* Down at once, as far as need be; up only on a locked report, and past the hysteresis. */
static uint32_t mode_for(const fl_predictive *controller, uint32_t now, double safe_db, bool locked)
{
    const fl_ladder *ladder = controller->ladder;
    const uint32_t lower = fl_ladder_fastest(ladder, safe_db + HYSTERESIS_DB);
    if (ladder->needed_db[lower] < ladder->needed_db[now])
        return lower;
    uint32_t higher = fl_ladder_fastest(ladder, safe_db - HYSTERESIS_DB);
    higher = fl_ladder_fastest(ladder, safe_db - way_up_db(controller, higher));
    return locked && ladder->needed_db[higher] > ladder->needed_db[now] ? higher : now;
}

void fl_predictive_mode(fl_predictive *controller, const fl_observation *seen,
                        fl_decision *decision)
{
    const fl_ladder *ladder = controller->ladder;
    const double power_db = fl_power_on_offer_db(ladder->settings, decision);
    const double snr_db = isnan(seen->channel_db) ? (double)NAN : controller->channel.db + power_db;
    if (!(fabs(snr_db - controller->abandoned_at_db) < 2 * SECOND_THOUGHTS_DB) ||
        controller->channel.frames % RETRY_FRAMES == SETTLING_FRAMES)
        controller->abandoned_mode = FL_NO_MODE;

    const uint32_t now = decision->chosen.mode;
    const double safe_db = snr_db - controller->margin_db;
    const uint32_t wanted = mode_for(controller, now, safe_db, seen->report->locked);
    if (!fl_streak_confirms(&controller->mode_streak, (int)wanted, ladder->settings))
        return;
    const uint32_t mode = fl_announcer_permit(&decision->announcer, now, wanted);
    if (mode == now)
        return;
    if (ladder->needed_db[mode] > ladder->needed_db[now])
        explain(controller, seen, power_db, "over", mode, way_up_db(controller, mode), decision);
    else if (safe_db + HYSTERESIS_DB >= ladder->needed_db[now]) /* which is not on the ladder */
        explain(controller, seen, power_db, "over", mode, -HYSTERESIS_DB, decision);
    else
        explain(controller, seen, power_db, "under", now, -HYSTERESIS_DB, decision);
    if (ladder->needed_db[mode] < ladder->needed_db[now]) {
        controller->abandoned_mode = now;
        controller->abandoned_at_db = snr_db;
    }
    decision->chosen.mode = mode;
}

void fl_predictive_power(fl_predictive *controller, const fl_observation *seen, bool new_mode,
                         fl_decision *decision)
{
    const Fadelink__Transmitter *settings = controller->ladder->settings;
    const uint32_t mode = fl_decision_in_force(decision).mode;
    const double now_db = decision->chosen.power_db;
    const double least_db =
        isnan(seen->channel_db)
            ? HUGE_VAL
            : controller->ladder->needed_db[mode] + controller->margin_db - controller->channel.db;
    /* On the status word's grid, so that the echo is exact. */
    const double wanted_db = fl_power_within_limits(
        settings,
        ceil((least_db + POWER_CUSHION_DB) / FL_STATUS_POWER_STEP_DB) * FL_STATUS_POWER_STEP_DB);
    const bool raise = now_db < least_db && wanted_db > now_db;
    /* A step up that is being announced would want the power back in the next frame. */
    const bool lower = now_db > least_db + POWER_SLACK_DB && wanted_db < now_db &&
                       seen->report->locked && !decision->announcer.announcing;
    if (!(fl_streak_confirms(&controller->power_streak, raise - lower, settings) || new_mode) ||
        !(raise || lower))
        return;
    if (!new_mode)
        explain(controller, seen, now_db, raise ? "under" : "over", mode,
                raise ? 0 : POWER_SLACK_DB, decision);
    decision->chosen.power_db = wanted_db + 0.0;
}
