/* The plain threshold rule: take the latest report at its word, and keep a fixed margin above what
 * the mode needs. It is the baseline for other controllers, and makes `adapt: once`'s one choice.
 */
#pragma once

#include "nodes/tx/adapt/policy.h"

/* All but the ladder starts zeroed. */
typedef struct {
    const fl_ladder *ladder;
    fl_streak mode_streak, power_streak;
    bool decided_once;
    double level_db; /* the channel's mean since it last moved */
    unsigned level_reports;
} fl_threshold_rule;

void fl_threshold_mode(fl_threshold_rule *rule, const fl_observation *seen, fl_decision *decision);
void fl_threshold_power(fl_threshold_rule *rule, const fl_observation *seen, bool new_mode,
                        fl_decision *decision);
