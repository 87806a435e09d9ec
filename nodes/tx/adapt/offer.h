/* A choice that was made outside the transmitter, and the policy of taking it as it stands. */
#pragma once

#include "nodes/tx/adapt/policy.h"

typedef struct {
    fl_choice choice;
    fl_reason reason; /* may be empty */
} fl_offer;

/* If that changes anything on the air, it gives the offer's reason, or else the numbers seen. */
void fl_offer_take(const fl_offer *offer, const fl_observation *seen, fl_decision *decision);
