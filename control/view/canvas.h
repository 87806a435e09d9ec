/* An area of the screen as dots, two across and four up in each cell, which braille can show. In
 * ASCII a cell shows its pen's character for the height of its dots. */
#pragma once

#include "control/view/screen.h"

enum {
    FL_DOTS_ACROSS = 2,
    FL_DOTS_UP = 4,
};

/* A cell has one tint. Pens of one layer share its dots, and it takes the tint of the last; a
 * higher layer wipes a lower one. Layer 0 is for rules. */
typedef struct {
    unsigned tint;
    int layer;
    const char *ascii; /* for the highest dot, from the bottom of the cell up */
} fl_pen;

typedef struct {
    fl_area area;
    int width, height; /* in dots */
    struct fl_cell *cells;
} fl_canvas;

fl_canvas fl_canvas_on(fl_area area);

/* A column of dots, from low to high. The origin is at the bottom left, and the rest is clipped. */
void fl_canvas_stroke(fl_canvas *canvas, fl_pen pen, int x, int low, int high);

/* Shades the background of a column of cells, up to a share of the height. */
void fl_canvas_shade(fl_canvas *canvas, int column, double share);

/* Draws the canvas, and frees it. */
void fl_canvas_show(fl_canvas *canvas, fl_screen *screen);
