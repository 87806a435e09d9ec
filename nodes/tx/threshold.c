#include "nodes/tx/threshold.h"

#include <math.h>

/* A report's SNR scatters by 0.1 dB. The power follows a mean of up to this many reports, which
 * starts afresh when one is this far off, and moves only by this much or more. */
#define LEVEL_REPORTS 8
#define LEVEL_BREAK_DB 0.6
#define LEAST_POWER_STEP_DB 0.3

static bool confirmed(const fl_threshold_rule *rule, fl_streak *streak, int wish)
{
    streak->reports = wish == streak->wish ? streak->reports + 1 : 1;
    streak->wish = wish;
    if (streak->reports < rule->ladder->settings->confirm)
        return false;
    streak->reports = 0;
    return true;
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

static void choose_mode(fl_threshold_rule *rule, const fl_observation *seen, fl_decision *decision)
{
    const fl_ladder *ladder = rule->ladder;
    const Fadelink__Transmitter *settings = ladder->settings;
    const bool once = settings->adapt == FL_ADAPT(ONCE);
    if (once && (rule->decided_once || !seen->report->locked))
        return;
    const double margin_db = once ? settings->once_margin_db : settings->margin_db;
    const double snr_db = seen->channel_db + fl_power_on_offer_db(settings, decision);
    uint32_t mode = fl_ladder_fastest(ladder, snr_db - margin_db);
    if (!seen->report->locked && ladder->needed_db[mode] > ladder->needed_db[decision->chosen.mode])
        mode = decision->chosen.mode;
    if (!confirmed(rule, &rule->mode_streak, (int)mode))
        return;
    rule->decided_once = true;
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
static void compute_power(fl_threshold_rule *rule, const fl_observation *seen, bool new_mode,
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
            : fl_power_within_limits(settings, needed_db + settings->margin_db - rule->level_db);
    const bool worth_a_step =
        fabs(wanted_db - now_db) >= LEAST_POWER_STEP_DB || wanted_db == settings->max_power_db;
    const int wish = wanted_db == now_db || !worth_a_step ? 0
                     : wanted_db > now_db                 ? 1
                     : seen->report->locked               ? -1
                                                          : 0;
    if (!(confirmed(rule, &rule->power_streak, wish) || new_mode) || wish == 0)
        return;
    if (isnan(rule->level_db))
        fl_reason_add(&decision->reason, "no signal at %.1f dB of power", seen->power_db);
    else
        fl_reason_add(&decision->reason,
                      "at %.1f dB of power the SNR is %.1f dB, and %s needs %.1f + "
                      "%.1f dB",
                      now_db, rule->level_db + now_db, fl_mode_name(mode), needed_db,
                      settings->margin_db);
    decision->chosen.power_db = wanted_db;
}

/* A table knows nothing of the delay, so each step waits until a report has seen the one before. */
static void look_up_power(fl_threshold_rule *rule, const fl_observation *seen,
                          fl_decision *decision)
{
    const Fadelink__Transmitter *settings = rule->ladder->settings;
    const fl_report *report = seen->report;
    if (seen->power_db != decision->chosen.power_db ||
        seen->mode != fl_decision_in_force(decision).mode)
        return;
    /* Without a lock the sum flatters the link, or is missing: that is the last row's case. */
    const double metric = report->metric_sum / report->metric_symbols;
    size_t row = 0;
    while (row < settings->n_power_table - !report->locked &&
           !(report->locked && metric < settings->power_table[row]->metric_below))
        row++;
    if (!confirmed(rule, &rule->power_streak, (int)row) || row == settings->n_power_table)
        return;
    const double step_db = settings->power_table[row]->step_db;
    const double power_db = fl_power_within_limits(settings, seen->power_db + step_db);
    if (power_db == decision->chosen.power_db)
        return;
    if (report->locked)
        fl_reason_add(&decision->reason,
                      "metric %.4f a symbol is in row %zu of the power table: "
                      "%+.1f dB",
                      metric, row + 1, step_db);
    else
        fl_reason_add(&decision->reason, "no lock, so row %zu of the power table: %+.1f dB",
                      row + 1, step_db);
    decision->chosen.power_db = power_db;
}

void fl_threshold_decide(fl_threshold_rule *rule, const fl_observation *seen, fl_decision *decision)
{
    const Fadelink__Transmitter *settings = rule->ladder->settings;
    if (!seen->report)
        return;
    const uint32_t mode_before = decision->chosen.mode;
    if ((fl_adapts_mode(settings) || settings->adapt == FL_ADAPT(ONCE)) && !decision->held.mode)
        choose_mode(rule, seen, decision);
    if (!fl_adapts_power(settings) || !isnan(decision->held.power_db))
        return;
    if (settings->n_power_table)
        look_up_power(rule, seen, decision);
    else
        compute_power(rule, seen, decision->chosen.mode != mode_before, decision);
}
