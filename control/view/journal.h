/* The latest events and decisions with their reasons, and what the side channel has brought. */
#pragma once

#include "control/messages.h"
#include "control/view/screen.h"

/* A refusal, unless it is empty, takes the place of the last action on the bottom rule. */
void fl_journal_draw(fl_screen *screen, fl_area area, const fl_state *state, const char *refusal);
