#include "tools/score/summary/page.h"

#include <langinfo.h>
#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Asks without setlocale, which would change how the whole process writes numbers. */
static bool locale_is_utf8(void)
{
    const locale_t locale = newlocale(LC_CTYPE_MASK, "", (locale_t)0);
    if (!locale)
        return false;
    const bool utf8 = strcmp(nl_langinfo_l(CODESET, locale), "UTF-8") == 0;
    freelocale(locale);
    return utf8;
}

static int columns_of(FILE *stream)
{
    struct winsize size;
    if (ioctl(fileno(stream), TIOCGWINSZ, &size) != 0 || size.ws_col == 0 ||
        size.ws_col > FL_PAGE_COLUMNS)
        return FL_PAGE_COLUMNS;
    return size.ws_col > FL_PAGE_LEAST_COLUMNS ? size.ws_col : FL_PAGE_LEAST_COLUMNS;
}

fl_page fl_page_on(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    const bool capable = terminal && strcmp(terminal, "dumb") != 0 && isatty(fileno(stream));
    return (fl_page){stream, locale_is_utf8(), capable && !(no_colour && *no_colour),
                     columns_of(stream)};
}

void fl_page_print(const fl_page *page, fl_ink ink, const char *format, ...)
{
    const bool inked = page->colour && ink != FL_INK_PLAIN;
    if (inked)
        fprintf(page->stream, "\033[%dm", ink);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(page->stream, format, arguments);
    va_end(arguments);
    if (inked)
        fputs("\033[0m", page->stream);
}

/* Bytes stand in for columns: a character is never wider than its bytes, so a line never overruns.
 */
static size_t first_line_bytes(const char *text, size_t room)
{
    for (size_t at = room; at > 0; at--)
        if (text[at] == ' ')
            return at;
    while (room > 1 && (text[room] & 0xc0) == 0x80)
        room--;
    return room;
}

void fl_page_wrap(const fl_page *page, int column, const char *text)
{
    const size_t room = (size_t)(page->columns - column);
    while (strlen(text) > room) {
        const size_t bytes = first_line_bytes(text, room);
        fprintf(page->stream, "%.*s\n%*s", (int)bytes, text, column, "");
        text += bytes + strspn(text + bytes, " ");
    }
    fprintf(page->stream, "%s\n", text);
}
