#include "nodes/tx/adapt/power_table.h"

/* The first row whose bound lies above the metric; or the number of rows if there is none. */
static size_t row_for(const Fadelink__Transmitter *settings, double metric)
{
    size_t row = 0;
    while (row < settings->n_power_table && !(metric < settings->power_table[row]->metric_below))
        row++;
    return row;
}

void fl_power_table_apply(const Fadelink__Transmitter *settings, fl_streak *streak,
                          const fl_observation *seen, fl_decision *decision)
{
    /* A table knows nothing of the delay, so each step waits until a report has seen the last. */
    const fl_choice now = fl_decision_in_force(decision);
    if (seen->power_db != now.power_db || seen->mode != now.mode) {
        *streak = (fl_streak){0};
        return;
    }
    /* Without a lock the sum flatters the link, or is missing: that is the last row's case. */
    const fl_report *report = seen->report;
    const double metric = report->metric_sum / report->metric_symbols;
    const size_t row = report->locked ? row_for(settings, metric) : settings->n_power_table - 1;
    if (!fl_streak_confirms(streak, (int)row, settings) || row == settings->n_power_table)
        return;
    const double step_db = settings->power_table[row]->step_db;
    decision->chosen.power_db = fl_power_within_limits(settings, now.power_db + step_db);
    if (decision->chosen.power_db == now.power_db)
        return;
    *streak = (fl_streak){0};
    if (report->locked)
        fl_reason_add(&decision->reason,
                      "a metric of %.4f a symbol is in row %zu of the power table, "
                      "below %g: %+.1f dB",
                      metric, row + 1, settings->power_table[row]->metric_below, step_db);
    else
        fl_reason_add(&decision->reason, "no lock, so row %zu of the power table: %+.1f dB",
                      row + 1, step_db);
}
