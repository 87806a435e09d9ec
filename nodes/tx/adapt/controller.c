#include "nodes/tx/adapt/controller.h"

#include <inttypes.h>
#include <math.h>

#include "nodes/base/memory.h"
#include "nodes/tx/adapt/power_table.h"
#include "nodes/tx/adapt/predictive.h"
#include "nodes/tx/adapt/threshold.h"

struct fl_controller {
    const Fadelink__Transmitter *settings;
    fl_ladder ladder;
    bool predicts;
    fl_predictive predictive;
    fl_threshold_rule threshold;
    fl_streak table_streak;
    uint64_t blanks; /* in a row */
};

fl_controller *fl_controller_create(const Fadelink__Transmitter *settings, const fl_modem *modem)
{
    fl_controller *controller = fl_alloc(1, sizeof *controller);
    controller->settings = settings;
    controller->ladder = fl_ladder_of(settings, modem);
    controller->predicts = settings->controller == FL_CONTROLLER(PREDICTIVE) &&
                           (fl_adapts_mode(settings) || fl_adapts_power(settings));
    controller->predictive = fl_predictive_create(&controller->ladder);
    controller->threshold.ladder = &controller->ladder;
    return controller;
}

void fl_controller_destroy(fl_controller *controller)
{
    if (controller)
        fl_predictive_destroy(&controller->predictive);
    free(controller);
}

/* Without reports the channel could be anything. */
static void fall_back(const fl_controller *controller, fl_decision *decision)
{
    const Fadelink__Transmitter *settings = controller->settings;
    const fl_choice before = fl_decision_in_force(decision);
    if (fl_adapts_mode(settings))
        decision->chosen.mode = controller->ladder.rungs[0];
    if (fl_adapts_power(settings))
        decision->chosen.power_db = settings->max_power_db;
    const fl_choice now = fl_decision_in_force(decision);
    if (now.mode != before.mode || now.power_db != before.power_db)
        fl_reason_add(&decision->reason,
                      "%" PRIu64 " reports in a row were lost, and the limit is %" PRIu32
                      ": falling back",
                      controller->blanks, settings->fallback_after);
}

/* A receiver that has yet to see anything may only be far away. The path is given as long as the
 * feedback takes, and the patience that lost reports get. */
static bool is_still_on_its_way(const fl_controller *controller, const fl_observation *seen)
{
    return isnan(seen->channel_db) &&
           seen->report->period < seen->age_frames + controller->settings->fallback_after;
}

static void choose_mode(fl_controller *controller, const fl_observation *seen,
                        fl_decision *decision)
{
    if (controller->predicts)
        fl_predictive_mode(&controller->predictive, seen, decision);
    else
        fl_threshold_mode(&controller->threshold, seen, decision);
}

static void choose_power(fl_controller *controller, const fl_observation *seen, bool new_mode,
                         fl_decision *decision)
{
    if (controller->settings->n_power_table)
        fl_power_table_apply(controller->settings, &controller->table_streak, seen, decision);
    else if (controller->predicts)
        fl_predictive_power(&controller->predictive, seen, new_mode, decision);
    else
        fl_threshold_power(&controller->threshold, seen, new_mode, decision);
}

void fl_controller_decide(fl_controller *controller, const fl_observation *seen,
                          fl_decision *decision)
{
    const Fadelink__Transmitter *settings = controller->settings;
    if (controller->predicts)
        fl_predictive_observe(&controller->predictive, seen);
    controller->blanks = seen->blank ? controller->blanks + 1 : 0;
    if (controller->blanks >= settings->fallback_after)
        fall_back(controller, decision);
    if (!seen->report || is_still_on_its_way(controller, seen))
        return;

    const uint32_t mode_before = decision->chosen.mode;
    if ((fl_adapts_mode(settings) || settings->adapt == FL_ADAPT(ONCE)) && !decision->held.mode)
        choose_mode(controller, seen, decision);
    const bool new_mode = decision->chosen.mode != mode_before;
    if (new_mode)
        fl_announcer_cite(&decision->announcer, decision->chosen.mode, &decision->reason);
    if (fl_adapts_power(settings) && isnan(decision->held.power_db))
        choose_power(controller, seen, new_mode, decision);
}
