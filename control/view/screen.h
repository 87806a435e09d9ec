/* The terminal, through ncurses: text in the view's few tints, and keys. Whatever is drawn is
 * clipped, and no control character reaches the terminal. */
#pragma once

#include "nodes/modem/mode.h"
#include "nodes/wire/transport/loop.h"

typedef struct fl_screen fl_screen;

/* Without colour, each is a weight: bold, plain or dim. */
typedef enum {
    FL_TINT_TEXT,
    FL_TINT_STRONG,
    FL_TINT_DIM,
    FL_TINT_FAINT,
    FL_TINT_SHADE,
    FL_TINT_KEY,
    FL_TINT_GOOD,
    FL_TINT_WARN,
    FL_TINT_BAD,
    FL_TINT_TRUTH,
    FL_TINT_ESTIMATE,
    FL_TINT_POWER, /* the first of each of these three gradients */
    FL_TINT_METRIC = FL_TINT_POWER + 4,
    FL_TINT_SYMBOLS = FL_TINT_METRIC + 4,
    FL_TINT_MODE = FL_TINT_SYMBOLS + 4, /* of mode 1; the others follow */
    FL_TINTS = FL_TINT_MODE + FL_MODES,
} fl_tint;

/* A style is a tint, with any of these added. */
enum {
    FL_REVERSED = 1 << 8,
    FL_SHADED = 1 << 9, /* on a background of FL_TINT_SHADE */
};

/* The tint that lies so far, from 0 to 1, along a gradient. */
unsigned fl_gradient(fl_tint first, double share);
unsigned fl_mode_tint(uint32_t mode);

typedef struct {
    int x, y, width, height;
} fl_area;

/* Takes over the terminal on stdout, and wakes the loop for each key. NULL if there is no terminal
 * that can show a view. */
fl_screen *fl_screen_open(fl_loop *loop, bool ascii);

/* Hands the terminal back as it was. Takes NULL too. */
void fl_screen_close(fl_screen *screen);

bool fl_screen_is_ascii(const fl_screen *screen);
bool fl_screen_has_colour(const fl_screen *screen);
bool fl_screen_has_shade(const fl_screen *screen);

/* The first of these where the terminal can show it. */
const char *fl_glyph(const fl_screen *screen, const char *unicode, const char *ascii);

/* Begins a blank picture, and gives its size. Showing it sends only what has changed. */
fl_area fl_screen_begin(fl_screen *screen);
void fl_screen_show(fl_screen *screen);

/* Writes at the left of a line's free part, which shrinks. */
void fl_write(fl_screen *screen, fl_area *line, unsigned style, const char *format, ...)
    FL_PRINTF(4, 5);

/* Writes at its right, if all of the text fits. */
void fl_write_right(fl_screen *screen, fl_area *line, unsigned style, const char *format, ...)
    FL_PRINTF(4, 5);

void fl_put(fl_screen *screen, int x, int y, unsigned style, uint32_t character);
void fl_fill(fl_screen *screen, fl_area area, unsigned style, const char *glyph);

/* A row that the area lacks has no width. */
static inline fl_area fl_row_of(fl_area area, int row)
{
    return (fl_area){area.x, area.y + row, row >= 0 && row < area.height ? area.width : 0, 1};
}

/* Keys other than characters, which are their code points. */
enum {
    FL_PRESS_NONE = -1,
    FL_PRESS_RESIZE = -2,
    FL_PRESS_UP = -3,
    FL_PRESS_DOWN = -4,
    FL_PRESS_LEFT = -5,
    FL_PRESS_RIGHT = -6,
    FL_PRESS_ERASE = -7,
    FL_PRESS_OTHER = -8,
    FL_PRESS_ESCAPE = 27,
};

/* The next key, without waiting. */
int fl_screen_key(fl_screen *screen);
