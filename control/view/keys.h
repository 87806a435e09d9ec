/* The view's keys: what each does, and the bar and the help that name them. */
#pragma once

#include "control/client.h"
#include "control/view/screen.h"
#include "control/words.h"

/* The request that a key makes of a link in this state, whose text it may keep in the words. It has
 * no action if the key is not one that steers. */
fl_request fl_key_request(int key, const fl_state *state, fl_words *text);

/* The rows that the bar takes at this width. */
int fl_key_bar_rows(int width);
void fl_key_bar_draw(fl_screen *screen, fl_area area, const fl_state *state);

/* Over the middle of the area. */
void fl_help_draw(fl_screen *screen, fl_area area);
