/* The predictive controller. It predicts the channel at the frame being built, and keeps the margin
 * that makes the expected frame error rate, over the prediction's own error, meet the target. */
#pragma once

#include "nodes/tx/adapt/outer_loop.h"
#include "nodes/tx/adapt/policy.h"
#include "nodes/tx/adapt/predictor.h"

typedef struct {
    const fl_ladder *ladder;
    fl_predictor *predictor;
    fl_outer_loop outer;
    double quantile; /* of the normal distribution, at the target */

    fl_prediction channel;
    double margin_db;

    /* The mode last stepped down from, while the channel still hovers where that happened. */
    uint32_t abandoned_mode;
    double abandoned_at_db;
    fl_streak mode_streak, power_streak;
} fl_predictive;

/* The ladder must outlive the controller. */
fl_predictive fl_predictive_create(const fl_ladder *ladder);
void fl_predictive_destroy(fl_predictive *controller);

/* Takes each period's report, blank or not. The two choices then follow from it. */
void fl_predictive_observe(fl_predictive *controller, const fl_observation *seen);
void fl_predictive_mode(fl_predictive *controller, const fl_observation *seen,
                        fl_decision *decision);
void fl_predictive_power(fl_predictive *controller, const fl_observation *seen, bool new_mode,
                         fl_decision *decision);
