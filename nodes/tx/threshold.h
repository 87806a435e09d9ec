/* The plain threshold rule: take the latest report at its word, and keep a fixed margin above what
 * the mode needs. It also runs `adapt: once` and a user's power table. */
#pragma once

#include "nodes/tx/policy.h"

/* How many reports in a row have asked for the same thing. */
typedef struct {
    int wish;
    uint32_t reports;
} fl_streak;

typedef struct {
    const fl_ladder *ladder;
    fl_streak mode_streak, power_streak;
    bool decided_once;
    double level_db; /* the channel's mean since it last moved */
    unsigned level_reports;
} fl_threshold_rule;

void fl_threshold_decide(fl_threshold_rule *rule, const fl_observation *seen,
                         fl_decision *decision);
