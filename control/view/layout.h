/* The whole picture: where each part goes in a window of any size, and the heading above them. */
#pragma once

#include "control/messages.h"
#include "control/view/screen.h"

/* What the view itself adds to the link's state. */
typedef struct {
    bool help;
    bool stalled;        /* the link has not answered for a while */
    const char *refusal; /* of the last key; empty if there was none */
    const char *prompt;  /* NULL unless a line is being typed */
    const char *typed;
} fl_overlay;

/* Draws and shows the state, which is NULL until the link has answered. Returns the query that
 * would fill the window. */
fl_query fl_layout_draw(fl_screen *screen, const fl_state *state, fl_overlay overlay);
