#include "nodes/tx/adapt/policy.h"

#include <math.h>

#include "nodes/base/maths/maths.h"

fl_choice fl_decision_in_force(const fl_decision *decision)
{
    return (fl_choice){decision->held.mode ? decision->held.mode : decision->chosen.mode,
                       isnan(decision->held.power_db) ? decision->chosen.power_db
                                                      : decision->held.power_db};
}

bool fl_streak_confirms(fl_streak *streak, int wish, const Fadelink__Transmitter *settings)
{
    *streak = (fl_streak){wish, wish == streak->wish ? streak->reports + 1 : 1};
    return streak->reports >= settings->confirm;
}

bool fl_adapts_mode(const Fadelink__Transmitter *settings)
{
    return settings->adapt == FL_ADAPT(MODE) || settings->adapt == FL_ADAPT(BOTH);
}

bool fl_adapts_power(const Fadelink__Transmitter *settings)
{
    return settings->adapt == FL_ADAPT(POWER) || settings->adapt == FL_ADAPT(BOTH);
}

double fl_power_within_limits(const Fadelink__Transmitter *settings, double power_db)
{
    return fl_clamp(power_db, settings->min_power_db, settings->max_power_db);
}

double fl_power_on_offer_db(const Fadelink__Transmitter *settings, const fl_decision *decision)
{
    return fl_adapts_power(settings) && isnan(decision->held.power_db)
               ? settings->max_power_db
               : fl_decision_in_force(decision).power_db;
}
