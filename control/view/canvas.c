#include "control/view/canvas.h"

#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"

enum {
    BRAILLE = 0x2800,
    EIGHTH_BLOCK = 0x2581,
};

typedef struct fl_cell {
    fl_pen pen;
    uint8_t dots, highest, shaded_eighths;
} cell;

fl_canvas fl_canvas_on(fl_area area)
{
    return (fl_canvas){area, FL_DOTS_ACROSS * area.width, FL_DOTS_UP * area.height,
                       fl_alloc((size_t)area.width * (size_t)area.height, sizeof(cell))};
}

static void mark(fl_canvas *canvas, fl_pen pen, int x, int y)
{
    /* Braille numbers its dots down each side, and had the bottom two added later. */
    static const uint8_t bits[FL_DOTS_UP][FL_DOTS_ACROSS] = {
        {0x40, 0x80}, {0x04, 0x20}, {0x02, 0x10}, {0x01, 0x08}};
    cell *place = &canvas->cells[y / FL_DOTS_UP * canvas->area.width + x / FL_DOTS_ACROSS];
    const uint8_t up = (uint8_t)(y % FL_DOTS_UP);
    if (pen.layer < place->pen.layer)
        return;
    if (pen.layer > place->pen.layer)
        place->dots = place->highest = 0;
    place->pen = pen;
    place->dots |= bits[up][x % FL_DOTS_ACROSS];
    place->highest = up > place->highest ? up : place->highest;
}

void fl_canvas_stroke(fl_canvas *canvas, fl_pen pen, int x, int low, int high)
{
    if (x < 0 || x >= canvas->width)
        return;
    for (int y = low < 0 ? 0 : low; y <= high && y < canvas->height; y++)
        mark(canvas, pen, x, y);
}

void fl_canvas_shade(fl_canvas *canvas, int column, double share)
{
    const fl_area area = canvas->area;
    for (int row = 0; row < area.height; row++)
        canvas->cells[row * area.width + column].shaded_eighths =
            (uint8_t)lrint(8 * fl_clamp(share * area.height - row, 0, 1));
}

/* A cell can show dots or the edge of the shade, but not both. The edge beats only a rule. */
static void show_cell(const cell *place, int x, int y, fl_screen *screen)
{
    const unsigned shaded = place->shaded_eighths >= 4 ? FL_SHADED : 0;
    if (place->shaded_eighths % 8 && place->pen.layer == 0)
        fl_put(screen, x, y, FL_TINT_SHADE, EIGHTH_BLOCK + place->shaded_eighths - 1U);
    else if (place->dots)
        fl_put(screen, x, y, place->pen.tint | shaded,
               fl_screen_is_ascii(screen) ? (uint32_t)place->pen.ascii[place->highest]
                                          : (uint32_t)BRAILLE + place->dots);
    else if (shaded)
        fl_put(screen, x, y, shaded, ' ');
}

void fl_canvas_show(fl_canvas *canvas, fl_screen *screen)
{
    const fl_area area = canvas->area;
    for (int row = 0; row < area.height; row++)
        for (int column = 0; column < area.width; column++)
            show_cell(&canvas->cells[row * area.width + column], area.x + column,
                      area.y + area.height - 1 - row, screen);
    free(canvas->cells);
}
