#include "control/view/screen.h"

#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"

enum {
    BACKGROUND = 233,
    DEFAULT_COLOUR = -1,
    ESCAPE_DELAY_MS = 25,
    GRADIENT_STEPS = 4,
    ELLIPSIS = 0x2026,
    TEXT_BYTES = 1024,
};

/* Each tint among xterm's 256 colours, among the basic eight, and as a weight. */
/* clang-format off */
static const struct {
    short rich, basic;
    attr_t weight;
} palette[FL_TINT_MODE] = {
    [FL_TINT_TEXT] = {252, DEFAULT_COLOUR, A_NORMAL},
    [FL_TINT_STRONG] = {231, DEFAULT_COLOUR, A_BOLD},
    [FL_TINT_DIM] = {245, DEFAULT_COLOUR, A_NORMAL},
    [FL_TINT_FAINT] = {240, DEFAULT_COLOUR, A_DIM},
    [FL_TINT_SHADE] = {235, DEFAULT_COLOUR, A_DIM},
    [FL_TINT_KEY] = {215, COLOR_YELLOW, A_BOLD},
    [FL_TINT_GOOD] = {114, COLOR_GREEN, A_NORMAL},
    [FL_TINT_WARN] = {221, COLOR_YELLOW, A_BOLD},
    [FL_TINT_BAD] = {203, COLOR_RED, A_BOLD},
    [FL_TINT_TRUTH] = {81, COLOR_CYAN, A_BOLD},
    [FL_TINT_ESTIMATE] = {222, COLOR_YELLOW, A_NORMAL},
    [FL_TINT_POWER] =   {61, COLOR_MAGENTA, A_NORMAL},  {98, COLOR_MAGENTA, A_NORMAL},
                        {141, COLOR_MAGENTA, A_NORMAL}, {183, COLOR_MAGENTA, A_NORMAL},
    [FL_TINT_METRIC] =  {65, COLOR_GREEN, A_NORMAL},    {108, COLOR_GREEN, A_NORMAL},
                        {179, COLOR_YELLOW, A_NORMAL},  {203, COLOR_RED, A_BOLD},
    [FL_TINT_SYMBOLS] = {31, COLOR_CYAN, A_NORMAL},     {38, COLOR_CYAN, A_NORMAL},
                        {81, COLOR_CYAN, A_NORMAL},     {159, COLOR_CYAN, A_BOLD},
};
static const short mode_colours[] = {
    167, 173, 179, 143, 107, 72, 37, 74, 105, 176, 174, 180, 151, 110, 182, 146,
};
/* clang-format on */

struct fl_screen {
    fl_loop *loop;
    SCREEN *terminal;
    FILE *keys;
    uv_poll_t poll;
    bool ascii, colour, rich;
};

unsigned fl_gradient(fl_tint first, double share)
{
    return first + (unsigned)fl_clamp(share * GRADIENT_STEPS, 0, GRADIENT_STEPS - 1);
}

unsigned fl_mode_tint(uint32_t mode)
{
    return mode == FL_NO_MODE ? FL_TINT_DIM : FL_TINT_MODE + mode - 1;
}

static short colour_of(const fl_screen *screen, unsigned tint)
{
    if (tint < FL_TINT_MODE)
        return (short)(screen->rich ? palette[tint].rich : palette[tint].basic);
    const unsigned index = tint - FL_TINT_MODE;
    return (short)(screen->rich ? mode_colours[index % FL_COUNT(mode_colours)]
                                : COLOR_RED + (short)(index % 6));
}

static short pair_of(const fl_screen *screen, unsigned style)
{
    const unsigned shaded = screen->rich && style & FL_SHADED ? FL_TINTS : 0;
    return (short)(screen->colour ? 1 + style % FL_REVERSED + shaded : 0);
}

static void mix_colours(fl_screen *screen)
{
    const char *no_colour = getenv("NO_COLOR");
    screen->colour = !(no_colour && *no_colour) && has_colors() && start_color() == OK &&
                     use_default_colors() == OK && COLOR_PAIRS > FL_TINTS;
    screen->rich = screen->colour && COLORS == 256 && COLOR_PAIRS > 2 * FL_TINTS;
    for (unsigned tint = 0; screen->colour && tint < FL_TINTS; tint++) {
        init_pair(pair_of(screen, tint), colour_of(screen, tint),
                  screen->rich ? BACKGROUND : DEFAULT_COLOUR);
        if (screen->rich)
            init_pair(pair_of(screen, tint | FL_SHADED), colour_of(screen, tint),
                      palette[FL_TINT_SHADE].rich);
    }
    bkgdset((chtype)COLOR_PAIR(pair_of(screen, FL_TINT_TEXT)));
}

/* Waking the loop is enough. A terminal that has hung up would wake it for ever. */
static void on_key(uv_poll_t *poll, int status, int events)
{
    if (status < 0 || events & UV_DISCONNECT)
        uv_poll_stop(poll);
}

/* libuv makes what it polls non-blocking, so the shell's own descriptors will not do. */
static FILE *open_keys(void)
{
    if (!isatty(STDOUT_FILENO))
        return NULL;
    FILE *keys = fopen("/dev/tty", "re");
    const char *device = ttyname(STDOUT_FILENO);
    return keys || !device ? keys : fopen(device, "re");
}

fl_screen *fl_screen_open(fl_loop *loop, bool ascii)
{
    FILE *keys = open_keys();
    if (!keys)
        return NULL;
    setlocale(LC_CTYPE, "");
    fl_screen *screen = fl_alloc(1, sizeof *screen);
    *screen = (fl_screen){loop, newterm(NULL, stdout, keys), keys,
                          .ascii = ascii || strcmp(nl_langinfo(CODESET), "UTF-8") != 0};
    if (!screen->terminal || !tigetstr("cup") ||
        uv_poll_init(fl_loop_uv(loop), &screen->poll, fileno(keys)) != 0) {
        fl_screen_close(screen);
        return NULL;
    }
    uv_poll_start(&screen->poll, UV_READABLE | UV_DISCONNECT, on_key);
    cbreak();
    noecho();
    curs_set(0);
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    set_escdelay(ESCAPE_DELAY_MS);
    typeahead(-1);
    mix_colours(screen);
    return screen;
}

void fl_screen_close(fl_screen *screen)
{
    if (!screen)
        return;
    if (screen->poll.loop) {
        uv_close((uv_handle_t *)&screen->poll, NULL);
        fl_loop_wait(screen->loop, 0);
    }
    if (screen->terminal) {
        endwin();
        delscreen(screen->terminal);
    }
    fclose(screen->keys);
    free(screen);
}

bool fl_screen_is_ascii(const fl_screen *screen)
{
    return screen->ascii;
}

bool fl_screen_has_colour(const fl_screen *screen)
{
    return screen->colour;
}

bool fl_screen_has_shade(const fl_screen *screen)
{
    return screen->rich && !screen->ascii;
}

const char *fl_glyph(const fl_screen *screen, const char *unicode, const char *ascii)
{
    return screen->ascii ? ascii : unicode;
}

fl_area fl_screen_begin(fl_screen *screen)
{
    (void)screen;
    erase();
    return (fl_area){0, 0, COLS, LINES};
}

void fl_screen_show(fl_screen *screen)
{
    (void)screen;
    refresh();
}

void fl_put(fl_screen *screen, int x, int y, unsigned style, uint32_t character)
{
    const unsigned tint = style % FL_REVERSED;
    const bool weighted = tint < FL_TINT_MODE && (!screen->rich || tint == FL_TINT_STRONG);
    const attr_t attributes =
        (weighted ? palette[tint].weight : A_NORMAL) | (style & FL_REVERSED ? A_REVERSE : A_NORMAL);
    cchar_t cell;
    setcchar(&cell, (const wchar_t[]){(wchar_t)character, 0}, attributes, pair_of(screen, style),
             NULL);
    mvadd_wch(y, x, &cell);
}

/* Takes the text's next character and its width. What cannot be shown becomes a question mark. */
static uint32_t next_character(const fl_screen *screen, const char **text, int *width)
{
    wchar_t character;
    const size_t bytes = mbrtowc(&character, *text, MB_CUR_MAX, &(mbstate_t){0});
    if (bytes <= MB_CUR_MAX && (!screen->ascii || character < 0x80) &&
        (*width = wcwidth(character)) >= 0) {
        *text += bytes;
        return (uint32_t)character;
    }
    do
        ++*text;
    while ((**text & 0xc0) == 0x80);
    *width = 1;
    return '?';
}

static int width_of(const fl_screen *screen, const char *text)
{
    int total = 0;
    for (int width; *text; total += width)
        next_character(screen, &text, &width);
    return total;
}

static void write_text(fl_screen *screen, fl_area *line, unsigned style, const char *text)
{
    const bool cut = width_of(screen, text) > line->width;
    while (*text && line->width > 0) {
        int width;
        const uint32_t character = next_character(screen, &text, &width);
        if (cut && width >= line->width) {
            fl_put(screen, line->x, line->y, style, screen->ascii ? '~' : ELLIPSIS);
            line->width = 0;
            return;
        }
        if (width)
            fl_put(screen, line->x, line->y, style, character);
        line->x += width;
        line->width -= width;
    }
}

void fl_write(fl_screen *screen, fl_area *line, unsigned style, const char *format, ...)
{
    char text[TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    write_text(screen, line, style, text);
}

void fl_write_right(fl_screen *screen, fl_area *line, unsigned style, const char *format, ...)
{
    char text[TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const int width = width_of(screen, text);
    if (width > line->width)
        return;
    line->width -= width;
    write_text(screen, &(fl_area){line->x + line->width, line->y, width, 1}, style, text);
}

void fl_fill(fl_screen *screen, fl_area area, unsigned style, const char *glyph)
{
    const uint32_t character = next_character(screen, &glyph, &(int){0});
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++)
            fl_put(screen, x, y, style, character);
}

int fl_screen_key(fl_screen *screen)
{
    static const int special[][2] = {
        {KEY_RESIZE, FL_PRESS_RESIZE},
        {KEY_UP, FL_PRESS_UP},
        {KEY_DOWN, FL_PRESS_DOWN},
        {KEY_LEFT, FL_PRESS_LEFT},
        {KEY_RIGHT, FL_PRESS_RIGHT},
        {KEY_BACKSPACE, FL_PRESS_ERASE},
        {KEY_ENTER, '\n'},
    };
    (void)screen;
    wint_t key;
    const int kind = get_wch(&key);
    if (kind == ERR)
        return FL_PRESS_NONE;
    /* Ctrl-L repaints a screen that another program has written over. */
    if (kind == OK && key == '\f' && clearok(curscr, TRUE) == OK)
        return FL_PRESS_RESIZE;
    if (kind == OK)
        return key == 0x7f || key == '\b' ? FL_PRESS_ERASE : (int)key;
    for (size_t i = 0; i < FL_COUNT(special); i++)
        if (special[i][0] == (int)key)
            return special[i][1];
    return FL_PRESS_OTHER;
}
