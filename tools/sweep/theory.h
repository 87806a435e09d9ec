/* What theory says of a scenario, for an ideal receiver. A value that it does not give is NaN. */
#pragma once

#include "proto/messages.h"

typedef struct {
    double ber; /* exact, for the uncoded Gray modes, with or without fading */
    double fer; /* without fading: exact for those modes, and a union bound for the K=7 codes */
} fl_theory;

fl_theory fl_theory_of(const fl_scenario *scenario);
