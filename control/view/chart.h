/* One strip chart: a scale on the left, the history's columns with the newest at the right edge,
 * and room for labels beyond that. */
#pragma once

#include "control/messages.h"
#include "control/view/canvas.h"

typedef struct {
    fl_screen *screen;
    const fl_state *state;
    fl_canvas canvas;
    double low, high; /* NaN until something has been covered */
} fl_chart;

/* The part of a box's inside that the columns take, and the label's place beside one of its rows.
 */
fl_area fl_plot_within(fl_area inside);
fl_area fl_label_beside(fl_area plot, int row);

/* The dot at which a column lies. It is negative for one that is off the left edge. */
int fl_column_x(const fl_state *state, fl_area plot, size_t column);

fl_chart fl_chart_within(fl_screen *screen, const fl_state *state, fl_area inside);

/* Widens the scale to take in a value, unless that is not finite. */
void fl_chart_cover(fl_chart *chart, float value);

/* Ends on multiples of 5 keep the scale from trembling with the data. */
void fl_chart_round_scale(fl_chart *chart, double least_span);

int fl_chart_row(const fl_chart *chart, double value);
void fl_chart_label(const fl_chart *chart, double value);
void fl_chart_label_scale(const fl_chart *chart);

/* A line through each column's extremes, joined to the column before. */
typedef struct {
    fl_pen pen;
    bool joined;
    int low, high;
} fl_trace_line;

/* These leave a gap for NaN. */
void fl_chart_extend(fl_chart *chart, fl_trace_line *line, size_t column, float least, float most);
void fl_chart_shade(fl_chart *chart, size_t column, float value);

/* The gradient reaches its last tint at the value `hot`. */
void fl_chart_bar(fl_chart *chart, size_t column, float value, fl_tint gradient, double hot);

void fl_chart_rule(fl_chart *chart, double value, unsigned tint);

/* Marks round times along the top row of a plot. */
void fl_draw_times(fl_screen *screen, fl_area plot, const fl_state *state);
