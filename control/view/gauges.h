/* The panels beside the charts: the constellation, the lock, the figures and, given room, the
 * modes' shares and the channel's settings. */
#pragma once

#include "control/messages.h"
#include "control/view/screen.h"

/* The symbols that a constellation in this area shows well. */
uint32_t fl_gauges_symbols(fl_area area);

void fl_gauges_draw(fl_screen *screen, fl_area area, const fl_state *state);
