#include "control/view/charts.h"

#include <math.h>
#include <string.h>

#include "control/view/box.h"
#include "control/view/chart.h"
#include "control/words.h"

uint32_t fl_charts_columns(fl_area area)
{
    return (uint32_t)(FL_DOTS_ACROSS * (fl_plot_within(area).width - 2));
}

/* A row has room for one threshold: that of the mode in use, or else the fastest. */
static void draw_thresholds(fl_chart *chart)
{
    const fl_state *state = chart->state;
    for (int row = 0; row < chart->canvas.area.height; row++) {
        const fl_rung *shown = NULL;
        bool in_use = false;
        for (size_t i = 0; i < state->n_rungs && !in_use; i++) {
            const double db = state->rungs[i]->needed_snr_db;
            if (db >= chart->low && db <= chart->high && fl_chart_row(chart, db) == row) {
                shown = state->rungs[i];
                in_use = state->latest && state->latest->mode == shown->mode;
            }
        }
        if (!shown)
            continue;
        const unsigned tint = in_use ? fl_mode_tint(shown->mode) : FL_TINT_FAINT;
        fl_area label = fl_label_beside(chart->canvas.area, row);
        fl_chart_rule(chart, shown->needed_snr_db, tint);
        fl_write(chart->screen, &label, in_use ? tint | FL_REVERSED : FL_TINT_DIM, "%s",
                 fl_mode_name(shown->mode));
    }
}

static void title_snr(fl_screen *screen, fl_area title, const fl_latest_frame *latest)
{
    fl_write(screen, &title, FL_TINT_TRUTH, "%strue %s ", fl_glyph(screen, "", "* "),
             fl_db_words(latest ? latest->snr_db : (double)NAN).text);
    fl_write(screen, &title, FL_TINT_ESTIMATE, "%sestimate %s ", fl_glyph(screen, "", "o "),
             fl_db_words(latest ? latest->snr_estimate_db : (double)NAN).text);
    if (title.width < 14)
        return;
    fl_write_right(screen, &title, FL_TINT_DIM,
                   title.width < 20 ? " max power " : " at max power ");
    if (fl_screen_has_shade(screen))
        fl_write_right(screen, &title, FL_SHADED, "  ");
    else
        fl_write_right(screen, &title, FL_TINT_FAINT, "%s", fl_glyph(screen, "⠒", "-"));
    fl_write_right(screen, &title, FL_TINT_DIM, " ");
}

/* A lost receiver's wild estimates must not flatten the rest, so they count only without a truth.
 */
static void scale_snr(fl_chart *chart)
{
    for (size_t i = 0; i < chart->state->n_columns; i++) {
        const fl_spell *column = chart->state->columns[i];
        const bool known = !isnan(column->least_snr_db);
        fl_chart_cover(chart, (known ? column->least_snr_db : column->least_estimate_db) - 1);
        fl_chart_cover(chart, (known ? column->most_snr_db : column->most_estimate_db) + 1);
        fl_chart_cover(chart, column->full_power_snr_db);
    }
    fl_chart_round_scale(chart, 15);
}

static void draw_offered(fl_chart *chart)
{
    fl_trace_line line = {.pen = {FL_TINT_FAINT, 1, "_--'"}};
    for (size_t i = 0; i < chart->state->n_columns; i++) {
        const float db = chart->state->columns[i]->full_power_snr_db;
        if (fl_screen_has_shade(chart->screen))
            fl_chart_shade(chart, i, db);
        else
            fl_chart_extend(chart, &line, i, db, db);
    }
}

/* A good estimate lies on the truth and would be hidden by it, so every fourth cell is its own. */
static void draw_truth_and_estimate(fl_chart *chart)
{
    fl_trace_line truth = {.pen = {FL_TINT_TRUTH, 2, "****"}};
    fl_trace_line estimate = {.pen = {FL_TINT_ESTIMATE, 2, "oooo"}};
    for (size_t i = 0; i < chart->state->n_columns; i++) {
        const fl_spell *column = chart->state->columns[i];
        const int cell = fl_column_x(chart->state, chart->canvas.area, i) / FL_DOTS_ACROSS;
        const bool estimate_on_top = cell % 4 == 0;
        if (estimate_on_top)
            fl_chart_extend(chart, &truth, i, column->least_snr_db, column->most_snr_db);
        fl_chart_extend(chart, &estimate, i, column->least_estimate_db, column->most_estimate_db);
        if (!estimate_on_top)
            fl_chart_extend(chart, &truth, i, column->least_snr_db, column->most_snr_db);
    }
}

static void draw_snr(fl_screen *screen, const fl_state *state, fl_box box)
{
    fl_chart chart = fl_chart_within(screen, state, box.inside);
    scale_snr(&chart);
    draw_thresholds(&chart);
    draw_offered(&chart);
    draw_truth_and_estimate(&chart);
    fl_canvas_show(&chart.canvas, screen);
    fl_chart_label_scale(&chart);
    if (!state->channel_alone)
        title_snr(screen, box.title, state->latest);
    else if (state->latest)
        fl_write(screen, &box.title, FL_TINT_TRUTH, "%s at unit power ",
                 fl_db_words(state->latest->snr_db).text);
}

/* Takes a box's last row for a strip, and gives the plot's part of it. */
static fl_area take_strip(fl_box *box)
{
    const fl_area strip = fl_row_of(fl_plot_within(box->inside), box->inside.height - 1);
    box->inside.height--;
    return strip;
}

/* The columns that lie in one cell of a strip, as one. */
static fl_spell cell_at(const fl_state *state, fl_area strip, int cell)
{
    fl_spell both = {0};
    for (int x = FL_DOTS_ACROSS * cell; x < FL_DOTS_ACROSS * (cell + 1); x++) {
        const int index = x - fl_column_x(state, strip, 0);
        if (index < 0)
            continue;
        const fl_spell *column = state->columns[index];
        both.frames += column->frames;
        both.frames_lost += column->frames_lost;
        both.phase_jumped |= column->phase_jumped;
        both.mode = column->mode;
    }
    return both;
}

static void draw_band(fl_screen *screen, fl_area band, uint32_t mode)
{
    const bool coloured = fl_screen_has_colour(screen);
    const unsigned style = fl_mode_tint(mode) | (coloured ? FL_REVERSED : 0);
    fl_fill(screen, band, style, coloured ? " " : fl_glyph(screen, "─", "-"));
    if (!coloured)
        fl_write(screen, &band, style, "%s", fl_glyph(screen, "├", "|"));
    const char *name = fl_mode_name(mode);
    const int spare = band.width - (int)strlen(name);
    band.x += spare / 2;
    if (spare >= 0)
        fl_write(screen, &band, style, "%s", name);
}

/* Each spell in one mode is a band, with its name if that fits. */
static void draw_modes(fl_screen *screen, fl_area strip, const fl_state *state)
{
    for (int start = 0, end = 0; start < strip.width; start = end) {
        const uint32_t mode = cell_at(state, strip, start).mode;
        while (end < strip.width && cell_at(state, strip, end).mode == mode)
            end++;
        if (mode != FL_NO_MODE)
            draw_band(screen, (fl_area){strip.x + start, strip.y, end - start, 1}, mode);
    }
}

static void draw_power(fl_screen *screen, const fl_state *state, fl_box box)
{
    const fl_area strip = take_strip(&box);
    fl_chart chart = fl_chart_within(screen, state, box.inside);
    for (size_t i = 0; i < state->n_columns; i++)
        fl_chart_cover(&chart, state->columns[i]->power_db);
    chart.low -= 1;
    fl_chart_round_scale(&chart, 10);
    for (size_t i = 0; i < state->n_columns; i++)
        fl_chart_bar(&chart, i, state->columns[i]->power_db, FL_TINT_POWER, chart.high);
    fl_canvas_show(&chart.canvas, screen);
    fl_chart_label_scale(&chart);
    draw_modes(screen, strip, state);

    const fl_latest_frame *latest = state->latest;
    if (!latest)
        return;
    fl_area label = fl_label_beside(strip, 0);
    if (!state->channel_alone)
        fl_write(screen, &label, fl_mode_tint(latest->mode), "%s", fl_mode_name(latest->mode));
    fl_write(screen, &box.title, fl_gradient(FL_TINT_POWER, 1), "%s ",
             fl_db_words(latest->power_db).text);
}

/* A jump that cost frames has the colour of a loss. */
static void draw_marks(fl_screen *screen, fl_area strip, const fl_state *state, fl_area title)
{
    const char *lost = fl_glyph(screen, "×", "x"), *jump = fl_glyph(screen, "▲", "^");
    for (int cell = 0; cell < strip.width; cell++) {
        const fl_spell both = cell_at(state, strip, cell);
        const unsigned if_lost =
            FL_TINT_BAD | (2 * both.frames_lost > both.frames ? FL_REVERSED : 0);
        if (both.phase_jumped || both.frames_lost)
            fl_fill(screen, (fl_area){strip.x + cell, strip.y, 1, 1},
                    both.frames_lost ? if_lost : FL_TINT_WARN, both.phase_jumped ? jump : lost);
    }
    fl_area label = fl_label_beside(strip, 0);
    fl_write(screen, &label, FL_TINT_BAD, "%s lost", lost);
    fl_write_right(screen, &title, FL_TINT_WARN, " %s phase jump ", jump);
}

/* The threshold changes with the mode, so the chart shows the sum as a share of it. */
static void draw_metric(fl_screen *screen, const fl_state *state, fl_box box)
{
    const fl_area strip = take_strip(&box);
    fl_chart chart = fl_chart_within(screen, state, box.inside);
    chart.low = 0;
    chart.high = 1.2;
    fl_chart_rule(&chart, 1, FL_TINT_BAD);
    for (size_t i = 0; i < state->n_columns; i++)
        fl_chart_bar(&chart, i, state->columns[i]->metric_share, FL_TINT_METRIC, 1);
    fl_canvas_show(&chart.canvas, screen);
    fl_chart_label(&chart, 0);
    fl_chart_label(&chart, 1);
    fl_area label = fl_label_beside(chart.canvas.area, fl_chart_row(&chart, 1));
    fl_write(screen, &label, FL_TINT_DIM, "threshold");

    const fl_latest_frame *latest = state->latest;
    if (latest && latest->decoded_mode != FL_NO_MODE)
        fl_write(screen, &box.title,
                 latest->metric_sum < latest->metric_threshold ? FL_TINT_GOOD : FL_TINT_BAD,
                 "%.1f of %.1f ", latest->metric_sum, latest->metric_threshold);
    draw_marks(screen, strip, state, box.title);
}

void fl_charts_draw(fl_screen *screen, fl_area area, const fl_state *state)
{
    fl_stack stack = fl_stack_on(screen, area);
    const int rows = stack.room.height - 3, lesser = rows / 4 < 3 ? 3 : rows / 4;
    if (state->channel_alone) {
        draw_snr(screen, state, fl_stack_take(&stack, rows - lesser, "SNR"));
        draw_power(screen, state, fl_stack_take(&stack, lesser + 1, "input power"));
    } else {
        draw_snr(screen, state, fl_stack_take(&stack, rows - 2 * lesser, "SNR"));
        draw_power(screen, state, fl_stack_take(&stack, lesser, "power and mode"));
        draw_metric(screen, state, fl_stack_take(&stack, lesser, "min-metric sum"));
    }
    fl_draw_times(screen, fl_plot_within(stack.room), state);
}
