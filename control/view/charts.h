/* The strip charts, on one time axis: SNR, power and mode, and the min-metric sum. */
#pragma once

#include "control/messages.h"
#include "control/view/screen.h"

/* The columns of history that charts in this area show. */
uint32_t fl_charts_columns(fl_area area);

void fl_charts_draw(fl_screen *screen, fl_area area, const fl_state *state);
