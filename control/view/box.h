/* Frames with rounded corners, which stack by sharing a rule. */
#pragma once

#include "control/view/screen.h"

typedef struct {
    fl_screen *screen;
    fl_area room; /* between the sides, from the next box's top rule down to the bottom rule */
    bool begun;
} fl_stack;

typedef struct {
    fl_area inside;
    fl_area title; /* the free part of the top rule */
} fl_box;

/* Draws the sides and the bottom. */
fl_stack fl_stack_on(fl_screen *screen, fl_area area);

/* Takes a box with so many rows inside from the top of the room. */
fl_box fl_stack_take(fl_stack *stack, int rows, const char *title);
