#include "control/view/chart.h"

#include <math.h>

#include "nodes/base/maths/maths.h"

enum {
    SCALE_COLUMNS = 4,
    LABEL_COLUMNS = 10, /* a space and a mode's name */
    TICK_COLUMNS = 8,   /* the least from one time to the next */
};

static const double scale_step = 5;

fl_area fl_plot_within(fl_area inside)
{
    return (fl_area){inside.x + SCALE_COLUMNS, inside.y,
                     inside.width - SCALE_COLUMNS - LABEL_COLUMNS, inside.height};
}

fl_area fl_label_beside(fl_area plot, int row)
{
    return (fl_area){plot.x + plot.width + 1, plot.y + row, LABEL_COLUMNS - 1, 1};
}

int fl_column_x(const fl_state *state, fl_area plot, size_t column)
{
    return FL_DOTS_ACROSS * plot.width - (int)(state->n_columns - column);
}

fl_chart fl_chart_within(fl_screen *screen, const fl_state *state, fl_area inside)
{
    return (fl_chart){screen, state, fl_canvas_on(fl_plot_within(inside)), (double)NAN,
                      (double)NAN};
}

void fl_chart_cover(fl_chart *chart, float value)
{
    if (!(fabsf(value) < 1000))
        return;
    chart->low = fmin(chart->low, (double)value);
    chart->high = fmax(chart->high, (double)value);
}

void fl_chart_round_scale(fl_chart *chart, double least_span)
{
    chart->high = isnan(chart->high) ? 0 : scale_step * ceil(chart->high / scale_step);
    chart->low = fmin(scale_step * floor(chart->low / scale_step), chart->high - least_span);
}

static double share_of(const fl_chart *chart, double value)
{
    return fl_clamp((value - chart->low) / (chart->high - chart->low), 0, 1);
}

static int y_of(const fl_chart *chart, double value)
{
    return (int)lrint(share_of(chart, value) * (chart->canvas.height - 1));
}

static int x_of(const fl_chart *chart, size_t column)
{
    return fl_column_x(chart->state, chart->canvas.area, column);
}

int fl_chart_row(const fl_chart *chart, double value)
{
    return chart->canvas.area.height - 1 - y_of(chart, value) / FL_DOTS_UP;
}

void fl_chart_label(const fl_chart *chart, double value)
{
    const fl_area plot = chart->canvas.area;
    fl_area line = {plot.x - SCALE_COLUMNS, plot.y + fl_chart_row(chart, value), SCALE_COLUMNS, 1};
    fl_write_right(chart->screen, &line, FL_TINT_DIM, "%g ", value + 0.0);
}

void fl_chart_label_scale(const fl_chart *chart)
{
    const int rows = chart->canvas.area.height;
    double step = scale_step;
    while (step / (chart->high - chart->low) * rows < 2)
        step *= 2;
    for (int i = (int)ceil(chart->low / step); i * step < chart->high; i++) {
        const int row = fl_chart_row(chart, i * step);
        if (row > 1 && row < rows - 2)
            fl_chart_label(chart, i * step);
    }
    fl_chart_label(chart, chart->low);
    fl_chart_label(chart, chart->high);
}

void fl_chart_extend(fl_chart *chart, fl_trace_line *line, size_t column, float least, float most)
{
    if (isnan(least) || isnan(most)) {
        line->joined = false;
        return;
    }
    const int low = y_of(chart, (double)least), high = y_of(chart, (double)most);
    fl_canvas_stroke(&chart->canvas, line->pen, x_of(chart, column),
                     line->joined && line->high < low ? line->high + 1 : low,
                     line->joined && line->low > high ? line->low - 1 : high);
    *line = (fl_trace_line){line->pen, true, low, high};
}

void fl_chart_shade(fl_chart *chart, size_t column, float value)
{
    if (x_of(chart, column) >= 0 && !isnan(value))
        fl_canvas_shade(&chart->canvas, x_of(chart, column) / FL_DOTS_ACROSS,
                        share_of(chart, (double)value));
}

void fl_chart_bar(fl_chart *chart, size_t column, float value, fl_tint gradient, double hot)
{
    const int top = isnan(value) ? -1 : y_of(chart, (double)value);
    for (int y = 0; y <= top; y++) {
        const fl_pen pen = {fl_gradient(gradient, 0.75 * y / fmax(y_of(chart, hot), 1)), 1, "_.=#"};
        fl_canvas_stroke(&chart->canvas, pen, x_of(chart, column), y, y);
    }
}

void fl_chart_rule(fl_chart *chart, double value, unsigned tint)
{
    const int y = y_of(chart, value);
    for (int x = 0; x < chart->canvas.width; x += 2 * FL_DOTS_ACROSS)
        fl_canvas_stroke(&chart->canvas, (fl_pen){tint, 0, "...."}, x, y, y);
}

/* Times come at 1, 2 or 5 times a power of ten, each just after its tick. */
void fl_draw_times(fl_screen *screen, fl_area plot, const fl_state *state)
{
    const double column_s = (double)state->frames_per_column * fl_state_frame_s(state);
    const double cell_s = FL_DOTS_ACROSS * column_s;
    const double end_s =
        column_s * ceil((double)state->total->frames / (double)state->frames_per_column);
    const double decade_s = pow(10, floor(log10(TICK_COLUMNS * cell_s)));
    const double ratio = TICK_COLUMNS * cell_s / decade_s;
    const double step_s = decade_s * (ratio > 5 ? 10 : ratio > 2 ? 5 : 2);
    for (int back = 0; back < plot.width; back++) {
        const double time_s = step_s * (floor(end_s / step_s) - back);
        const double cell = plot.width - 1 - floor((end_s - time_s) / cell_s);
        if (!(time_s >= 0 && cell >= 0))
            return;
        fl_area line = {plot.x + (int)cell, plot.y, LABEL_COLUMNS, 1};
        fl_write(screen, &line, FL_TINT_FAINT, "%s", fl_glyph(screen, "┴", "+"));
        fl_write(screen, &line, FL_TINT_DIM, "%.7gs", time_s);
    }
}
