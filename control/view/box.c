#include "control/view/box.h"

static void draw_rule(const fl_stack *stack, int y, const char *left, const char *right)
{
    fl_screen *screen = stack->screen;
    const fl_area room = stack->room;
    fl_fill(screen, (fl_area){room.x - 1, y, 1, 1}, FL_TINT_FAINT, fl_glyph(screen, left, "+"));
    fl_fill(screen, (fl_area){room.x, y, room.width, 1}, FL_TINT_FAINT, fl_glyph(screen, "─", "-"));
    fl_fill(screen, (fl_area){room.x + room.width, y, 1, 1}, FL_TINT_FAINT,
            fl_glyph(screen, right, "+"));
}

fl_stack fl_stack_on(fl_screen *screen, fl_area area)
{
    const fl_stack stack = {screen, {area.x + 1, area.y, area.width - 2, area.height - 1}, false};
    const char *side = fl_glyph(screen, "│", "|");
    fl_fill(screen, (fl_area){area.x, area.y, 1, area.height}, FL_TINT_FAINT, side);
    fl_fill(screen, (fl_area){area.x + area.width - 1, area.y, 1, area.height}, FL_TINT_FAINT,
            side);
    draw_rule(&stack, area.y + area.height - 1, "╰", "╯");
    return stack;
}

fl_box fl_stack_take(fl_stack *stack, int rows, const char *title)
{
    fl_area *room = &stack->room;
    draw_rule(stack, room->y, stack->begun ? "├" : "╭", stack->begun ? "┤" : "╮");
    fl_box box = {{room->x, room->y + 1, room->width, rows}, {room->x, room->y, room->width, 1}};
    fl_write(stack->screen, &box.title, FL_TINT_STRONG, " %s ", title);
    room->y += rows + 1;
    room->height -= rows + 1;
    stack->begun = true;
    return box;
}
