#include "control/view/layout.h"

#include <math.h>
#include <string.h>

#include "control/view/charts.h"
#include "control/view/gauges.h"
#include "control/view/journal.h"
#include "control/view/keys.h"
#include "nodes/base/maths/maths.h"

enum {
    LEAST_COLUMNS = 64,
    LEAST_ROWS = 20,
    WIDE_COLUMNS = 84, /* of charts, beside which the gauges run down past the journal too */
};

typedef struct {
    fl_area heading, charts, gauges, journal, keys;
} layout;

static int between(int value, int least, int most)
{
    return value < least ? least : value > most ? most : value;
}

static layout lay_out(fl_area window)
{
    const int key_rows = fl_key_bar_rows(window.width), rows = window.height - 1 - key_rows;
    const int journal_rows = between(rows / 4, 4, 14), chart_rows = rows - journal_rows;
    const int right = between(window.width / 4, 28, between(rows, 28, 48));
    const int left = window.width - right;
    const bool wide = left >= WIDE_COLUMNS;
    return (layout){
        .heading = {0, 0, window.width, 1},
        .charts = {0, 1, left, chart_rows},
        .gauges = {left, 1, right, wide ? rows : chart_rows},
        .journal = {0, 1 + chart_rows, wide ? left : window.width, journal_rows},
        .keys = {0, 1 + rows, window.width, key_rows},
    };
}

static void draw_progress(fl_screen *screen, fl_area line, const fl_state *state, int meter_columns)
{
    const double time_s = fl_state_time_s(state);
    if (!isfinite(state->duration_s)) {
        fl_write_right(screen, &line, FL_TINT_STRONG, " %.3f s ", time_s);
        return;
    }
    const int digits = (int)strlen(fl_words_of("%.3f", state->duration_s).text);
    fl_write_right(screen, &line, FL_TINT_DIM, "of %g s ", state->duration_s);
    fl_write_right(screen, &line, FL_TINT_STRONG, " %*.3f s ", digits, time_s);
    const int width = between(line.width - 1, 0, meter_columns);
    fl_area meter = {line.x + line.width - width, line.y, width, 1};
    fl_fill(screen, meter, FL_TINT_FAINT, fl_glyph(screen, "─", "."));
    meter.width = (int)lrint(width * fl_clamp(time_s / state->duration_s, 0, 1));
    fl_fill(screen, meter, FL_TINT_TRUTH, fl_glyph(screen, "━", "="));
}

static void draw_heading(fl_screen *screen, fl_area line, const fl_state *state, bool stalled)
{
    const int quarter = line.width / 4;
    fl_write(screen, &line, FL_TINT_TRUTH | FL_REVERSED, " fadelink ");
    fl_area name = {line.x, line.y, quarter, 1};
    fl_write(screen, &name, FL_TINT_STRONG, " %s", state->name);
    const int used = quarter - name.width + 2;
    line = (fl_area){line.x + used, line.y, line.width - used, 1};
    if (stalled)
        fl_write(screen, &line, FL_TINT_BAD | FL_REVERSED, " not answering ");
    else if (state->phase == FL_PHASE(RUNNING))
        fl_write(screen, &line, FL_TINT_GOOD, "%srunning", fl_glyph(screen, "● ", ""));
    else
        fl_write(screen, &line, FL_TINT_WARN | FL_REVERSED, " %s ", fl_phase_name(state));
    fl_write(screen, &line, FL_TINT_DIM, "  %s", fl_pace_words(state->speed).text);
    draw_progress(screen, line, state, quarter);
}

/* A line that outgrows the window shows its end. */
static void draw_prompt(fl_screen *screen, fl_area area, fl_overlay overlay)
{
    fl_area line = fl_row_of(area, 0), below = fl_row_of(area, 1);
    fl_write_right(screen, area.height > 1 ? &below : &line, FL_TINT_DIM,
                   " Enter sends it, Esc cancels ");
    fl_write(screen, &line, FL_TINT_KEY, " %s ", overlay.prompt);
    const char *shown = overlay.typed;
    while (*shown && ((int)strlen(shown) >= line.width || (*shown & 0xc0) == 0x80))
        shown++;
    fl_write(screen, &line, FL_TINT_STRONG, "%s", shown);
    fl_write(screen, &line, FL_TINT_STRONG | FL_REVERSED, " ");
}

static void draw_notice(fl_screen *screen, fl_area window, const char *notice)
{
    for (int row = 0; row < 2; row++) {
        const char *text = row ? "q quits" : notice;
        const int margin = between((window.width - (int)strlen(text)) / 2, 0, window.width);
        fl_area line = {margin, (window.height - 1) / 2 + row, window.width - margin, 1};
        fl_write(screen, &line, row ? FL_TINT_DIM : FL_TINT_TEXT, "%s", text);
    }
}

static void draw_parts(fl_screen *screen, layout parts, const fl_state *state, fl_overlay overlay)
{
    draw_heading(screen, parts.heading, state, overlay.stalled);
    fl_charts_draw(screen, parts.charts, state);
    fl_gauges_draw(screen, parts.gauges, state);
    fl_journal_draw(screen, parts.journal, state, overlay.refusal);
    if (overlay.prompt)
        draw_prompt(screen, parts.keys, overlay);
    else
        fl_key_bar_draw(screen, parts.keys, state);
}

fl_query fl_layout_draw(fl_screen *screen, const fl_state *state, fl_overlay overlay)
{
    const fl_area window = fl_screen_begin(screen);
    const bool fits = window.width >= LEAST_COLUMNS && window.height >= LEAST_ROWS;
    const layout parts = lay_out(window);
    if (!fits)
        draw_notice(screen, window,
                    fl_words_of("The view needs %dx%d", LEAST_COLUMNS, LEAST_ROWS).text);
    else if (!state)
        draw_notice(screen, window, overlay.stalled ? "The link is not answering" : "Connecting");
    else
        draw_parts(screen, parts, state, overlay);
    if (fits && overlay.help)
        fl_help_draw(screen, window);
    fl_screen_show(screen);
    if (!fits)
        return (fl_query){0};
    return (fl_query){.columns = fl_charts_columns(parts.charts),
                      .symbols = fl_gauges_symbols(parts.gauges),
                      .notes = (uint32_t)parts.journal.height};
}
