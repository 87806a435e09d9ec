/* The keys that a sweep varies, and the grid of points that they span. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"
#include "tools/score/value.h"

enum {
    FL_MAX_AXES = 8,
    FL_MAX_POINTS = 10000,
};

typedef struct {
    char *key;
    char **values; /* as --set would take them */
    size_t count;
} fl_axis;

/* It starts zeroed. Points are numbered as in nested loops, with the last axis innermost. */
typedef struct {
    fl_axis axes[FL_MAX_AXES];
    size_t count;
} fl_grid;

/* Adds "key.path=ITEM,ITEM...", where an item is a value or FROM:TO:STEP. */
bool fl_grid_add(fl_grid *grid, const char *option, fl_error *error);
void fl_grid_free(fl_grid *grid);

void fl_axis_append(fl_axis *axis, const char *value);

size_t fl_grid_points(const fl_grid *grid);
const char *fl_grid_value(const fl_grid *grid, size_t point, size_t axis);

/* Such as "transmitter.mode=qpsk channel.snr=4dB". */
fl_phrase fl_grid_phrase(const fl_grid *grid, size_t point);
