/* A user's own power law: a table from the min-metric sum per symbol to a step of power. */
#pragma once

#include "nodes/tx/adapt/policy.h"

void fl_power_table_apply(const Fadelink__Transmitter *settings, fl_streak *streak,
                          const fl_observation *seen, fl_decision *decision);
