#include "control/view/gauges.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "control/view/box.h"
#include "control/view/canvas.h"
#include "control/words.h"
#include "nodes/base/memory.h"

enum {
    LOCK_ROWS = 1,
    FIGURE_ROWS = 3,
    RULES = 4, /* above, between and below the three boxes that are always there */
    WIDE_COLUMNS = 32,
    SYMBOL_UNIT = 64,
};

/* The outer points of 256-QAM lie at 1.15. */
static const double symbol_reach = 1.5;

/* A cell is twice as tall as it is wide, so these rows make a square. */
static int constellation_rows(fl_area area)
{
    const int spare = area.height - RULES - LOCK_ROWS - FIGURE_ROWS, square = (area.width - 2) / 2;
    return spare < square ? spare : square;
}

uint32_t fl_gauges_symbols(fl_area area)
{
    const int dots = FL_DOTS_UP * constellation_rows(area);
    return (uint32_t)(dots * dots / 4);
}

static int dot_of(uint8_t coordinate, int dots, int size)
{
    const double share = (int8_t)coordinate / (SYMBOL_UNIT * symbol_reach);
    return (int)floor((dots + share * size) / 2);
}

static void draw_axes(fl_canvas *canvas, int size)
{
    const fl_pen pen = {FL_TINT_FAINT, 0, "    "};
    const int x = canvas->width / 2, y = canvas->height / 2;
    for (int along = -size / 2; along < size / 2; along += FL_DOTS_UP) {
        fl_canvas_stroke(canvas, pen, x + along, y, y);
        fl_canvas_stroke(canvas, pen, x, y + along, y + along);
    }
}

/* A cell is brighter the more symbols fall in it. */
static void draw_constellation(fl_screen *screen, fl_area area, const fl_state *state)
{
    fl_canvas canvas = fl_canvas_on(area);
    const int size = canvas.height < canvas.width ? canvas.height : canvas.width;
    const bool locked = state->channel_alone || (state->latest && state->latest->locked);
    draw_axes(&canvas, size);
    int *counts = fl_alloc((size_t)area.width * (size_t)area.height, sizeof *counts);
    for (size_t i = 0; i + 1 < state->symbols.len; i += 2) {
        const int x = dot_of(state->symbols.data[i], canvas.width, size);
        const int y = dot_of(state->symbols.data[i + 1], canvas.height, size);
        if (x < 0 || x >= canvas.width || y < 0 || y >= canvas.height)
            continue;
        const int count = ++counts[y / FL_DOTS_UP * area.width + x / FL_DOTS_ACROSS];
        const char *ascii = count < 3 ? "...." : count < 8 ? "++++" : "####";
        const unsigned tint = locked ? fl_gradient(FL_TINT_SYMBOLS, log2(count) / 4) : FL_TINT_DIM;
        fl_canvas_stroke(&canvas, (fl_pen){tint, 1, ascii}, x, y, y);
    }
    free(counts);
    fl_canvas_show(&canvas, screen);
}

static fl_area padded_row(fl_area inside, int row)
{
    return fl_row_of((fl_area){inside.x + 1, inside.y, inside.width - 2, inside.height}, row);
}

static void draw_lock(fl_screen *screen, fl_box box, const fl_latest_frame *frame)
{
    if (!frame)
        return;
    fl_write_right(screen, &box.title, FL_TINT_TEXT, " ");
    fl_write_right(screen, &box.title, (frame->locked ? FL_TINT_GOOD : FL_TINT_BAD) | FL_REVERSED,
                   frame->locked ? " LOCKED " : " SEARCHING ");
    fl_write_right(screen, &box.title, FL_TINT_TEXT, " ");
    fl_area line = padded_row(box.inside, 0);
    if (frame->decoded_mode == FL_NO_MODE) {
        fl_write(screen, &line, FL_TINT_DIM, "no hypothesis fits");
        return;
    }
    fl_write(screen, &line, fl_mode_tint(frame->decoded_mode), "%s%s",
             fl_mode_name(frame->decoded_mode), frame->locked ? "" : "?");
    fl_write_right(screen, &line, FL_TINT_DIM, "%u %s", frame->hypotheses,
                   frame->hypotheses == 1 ? "hypothesis" : "hypotheses");
}

/* A narrow panel has room for a bit rate's prefix, but not its unit. */
static fl_words goodput_words(double bps, bool wide)
{
    fl_words words = fl_bit_rate_words(bps);
    char *space = strchr(words.text, ' ');
    if (space && !wide) {
        space[0] = (char)(space[1] == 'b' ? '\0' : space[1]);
        space[1] = '\0';
    }
    return words;
}

static void draw_figures(fl_screen *screen, fl_box box, const fl_state *state)
{
    const fl_rates recent = fl_rates_of(state, state->recent);
    const fl_rates total = fl_rates_of(state, state->total);
    const bool wide = box.inside.width >= WIDE_COLUMNS;
    const fl_tint fer_tint = recent.fer >= 0.1    ? FL_TINT_BAD
                             : recent.fer >= 0.02 ? FL_TINT_WARN
                                                  : FL_TINT_GOOD;
    const struct {
        const char *name;
        fl_tint tint;
        fl_words recent, total;
    } rows[] = {
        {wide ? "goodput" : "goodput bps", FL_TINT_STRONG, goodput_words(recent.goodput_bps, wide),
         goodput_words(total.goodput_bps, wide)},
        {"FER", fer_tint, fl_percent_words(recent.fer), fl_percent_words(total.fer)},
        {"efficiency", FL_TINT_STRONG, fl_percent_words(recent.efficiency),
         fl_percent_words(total.efficiency)},
        {"frames lost", FL_TINT_STRONG, fl_words_of("%" PRIu64, state->recent->frames_lost),
         fl_words_of("%" PRIu64, state->total->frames_lost)},
    };
    const int columns = wide ? 11 : 7;
    fl_write_right(screen, &box.title, FL_TINT_DIM, " last 1 s%*s ", columns, "total");
    for (size_t i = 0; i < FL_COUNT(rows); i++) {
        fl_area line = padded_row(box.inside, (int)i);
        fl_write(screen, &line, FL_TINT_DIM, "%s", rows[i].name);
        fl_write_right(screen, &line, FL_TINT_TEXT, "%*s", columns, rows[i].total.text);
        fl_write_right(screen, &line, rows[i].tint, "%s", rows[i].recent.text);
    }
}

static void draw_shares(fl_screen *screen, fl_box box, const fl_state *state)
{
    const char *track = fl_glyph(screen, fl_screen_has_shade(screen) ? "■" : "·", ".");
    for (size_t i = 0; i < state->n_rungs; i++) {
        const fl_rung *rung = state->rungs[state->n_rungs - 1 - i];
        const double share = fmin((double)rung->frames / fmax((double)state->total->frames, 1), 1);
        const bool in_use = state->latest && state->latest->mode == rung->mode;
        fl_area line = padded_row(box.inside, (int)i);
        fl_write(screen, &line, in_use ? FL_TINT_STRONG : FL_TINT_DIM, "%-10s",
                 fl_mode_name(rung->mode));
        fl_write_right(screen, &line, rung->frames ? FL_TINT_TEXT : FL_TINT_FAINT, "%4.0f%%",
                       100 * share);
        fl_fill(screen, line, FL_TINT_SHADE, track);
        line.width = (int)ceil(share * line.width);
        fl_fill(screen, line, fl_mode_tint(rung->mode), fl_glyph(screen, "■", "#"));
    }
}

static void draw_settings(fl_screen *screen, fl_box box, const fl_state *state)
{
    static const char section[] = "channel.";
    int row = 0;
    for (size_t i = 0; i < state->n_settings; i++) {
        const fl_live_value *setting = state->settings[i];
        if (strncmp(setting->path, section, strlen(section)) != 0)
            continue;
        fl_area line = padded_row(box.inside, row++);
        fl_write_right(screen, &line, FL_TINT_TEXT, " %s", setting->text);
        fl_write(screen, &line, FL_TINT_DIM, "%s", setting->path + strlen(section));
    }
}

/* A box takes what is left too, if that is too little for another. */
static fl_box take_box(fl_stack *stack, int rows, const char *title)
{
    const int left = stack->room.height - 1 - rows;
    return fl_stack_take(stack, left < 3 ? rows + left : rows, title);
}

void fl_gauges_draw(fl_screen *screen, fl_area area, const fl_state *state)
{
    fl_stack stack = fl_stack_on(screen, area);
    draw_constellation(
        screen, fl_stack_take(&stack, constellation_rows(area), "constellation").inside, state);
    if (state->channel_alone) {
        draw_settings(screen, take_box(&stack, stack.room.height - 1, "channel"), state);
        return;
    }
    draw_lock(screen, fl_stack_take(&stack, LOCK_ROWS, "receiver"), state->latest);
    draw_figures(screen, take_box(&stack, FIGURE_ROWS + 1, "link"), state);
    if (stack.room.height > (int)state->n_rungs)
        draw_shares(screen, take_box(&stack, (int)state->n_rungs, "modes"), state);
    if (stack.room.height > 0)
        draw_settings(screen, take_box(&stack, stack.room.height, "channel"), state);
}
