#include "nodes/tx/adapt/threshold.h"

#include <math.h>

/* A report's SNR scatters by 0.1 dB. The power follows a mean of up to this many reports, which
 * starts afresh when one is this far off, and moves only by this much or more. */
#define LEVEL_REPORTS 8
#define LEVEL_BREAK_DB 0.6
#define LEAST_POWER_STEP_DB 0.3

#define DEFAULT_MARGIN_DB 0.5

static double margin_of(const Fadelink__Transmitter *settings)
{
    if (settings->adapt == FL_ADAPT(ONCE))
        return settings->once_margin_db;
    return isnan(settings->margin_db) ? DEFAULT_MARGIN_DB : settings->margin_db;
}

static void explain_mode(const fl_ladder *ladder, double snr_db, double margin_db, uint32_t to,
                         fl_decision *decision)
{
    const uint32_t from = decision->chosen.mode;
    const bool up = ladder->needed_db[to] > ladder->needed_db[from];
    const uint32_t crossed = up ? to : from;
    if (isnan(snr_db))
        fl_reason_add(&decision->reason, "the receiver sees no signal, and %s needs %.1f dB",
                      fl_mode_name(from), ladder->needed_db[from]);
    else if (!up && snr_db >= ladder->needed_db[from] + margin_db)
        fl_reason_add(&decision->reason, "%s is the ladder's fastest mode at an SNR of %.1f dB",
                      fl_mode_name(to), snr_db);
    else
        fl_reason_add(&decision->reason, "SNR %.1f dB is %s the %.1f + %.1f dB that %s needs",
                      snr_db, up ? "over" : "under", ladder->needed_db[crossed], margin_db,
                      fl_mode_name(crossed));
}

void fl_threshold_mode(fl_threshold_rule *rule, const fl_observation *seen, fl_decision *decision)
{
    const fl_ladder *ladder = rule->ladder;
    const Fadelink__Transmitter *settings = ladder->settings;
    const bool once = settings->adapt == FL_ADAPT(ONCE);
    if (once && (rule->decided_once || !seen->report->locked))
        return;
    const double margin_db = margin_of(settings);
    const double snr_db = seen->channel_db + fl_power_on_offer_db(settings, decision);
    uint32_t mode = fl_ladder_fastest(ladder, snr_db - margin_db);
    if (!seen->report->locked && ladder->needed_db[mode] > ladder->needed_db[decision->chosen.mode])
        mode = decision->chosen.mode;
    if (!fl_streak_confirms(&rule->mode_streak, (int)mode, settings))
        return;
    mode = fl_announcer_permit(&decision->announcer, decision->chosen.mode, mode);
    rule->decided_once = !decision->announcer.announcing;
    if (mode != decision->chosen.mode)
        explain_mode(ladder, snr_db, margin_db, mode, decision);
    decision->chosen.mode = mode;
}

static void follow_level(fl_threshold_rule *rule, double channel_db)
{
    if (!(fabs(channel_db - rule->level_db) < LEVEL_BREAK_DB))
        rule->level_reports = 0;
    rule->level_reports += rule->level_reports < LEVEL_REPORTS;
    rule->level_db = rule->level_reports == 1
                         ? channel_db
                         : rule->level_db + (channel_db - rule->level_db) / rule->level_reports;
}

/* The law works on the channel, not on the SNR, so a step still on its way is never taken twice. */
void fl_threshold_power(fl_threshold_rule *rule, const fl_observation *seen, bool new_mode,
                        fl_decision *decision)
{
    const Fadelink__Transmitter *settings = rule->ladder->settings;
    const uint32_t mode = fl_decision_in_force(decision).mode;
    const double needed_db = rule->ladder->needed_db[mode];
    const double now_db = decision->chosen.power_db;
    follow_level(rule, seen->channel_db);
    const double wanted_db =
        isnan(rule->level_db)
            ? settings->max_power_db
            : fl_power_within_limits(settings, needed_db + margin_of(settings) - rule->level_db);
    const bool worth_a_step =
        fabs(wanted_db - now_db) >= LEAST_POWER_STEP_DB || wanted_db == settings->max_power_db;
    const int wish = wanted_db == now_db || !worth_a_step ? 0
                     : wanted_db > now_db                 ? 1
                     : seen->report->locked               ? -1
                                                          : 0;
    if (!(fl_streak_confirms(&rule->power_streak, wish, settings) || new_mode) || wish == 0)
        return;
    if (isnan(rule->level_db))
        fl_reason_add(&decision->reason, "no signal at %.1f dB of power", seen->power_db);
    else
        fl_reason_add(&decision->reason,
                      "at %.1f dB of power the SNR is %.1f dB, and %s needs %.1f + "
                      "%.1f dB",
                      now_db, rule->level_db + now_db, fl_mode_name(mode), needed_db,
                      margin_of(settings));
    decision->chosen.power_db = wanted_db;
}
