#include "tools/scenario/trace/header.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/units.h"
#include "tools/scenario/trace/clock.h"

/* Where the last word begins: "ms" in "time_ms", "time/ms" and "timeMs". */
static char *last_word(char *text)
{
    char *word = text + strlen(text);
    while (word > text && !strchr(" _/-.", word[-1]))
        word--;
    if (word > text)
        return word;
    for (char *c = text; *c; c++)
        if (islower((unsigned char)c[0]) && isupper((unsigned char)c[1]) &&
            fl_time_unit_named(c + 1))
            return c + 1;
    return text;
}

fl_heading fl_heading_of(const fl_row *header, size_t column)
{
    fl_heading heading = {0};
    fl_row_cell(header, column, &heading.name);
    char *bracket = strpbrk(heading.name.text, "([");
    heading.is_bracketed = bracket != NULL;
    char *unit = bracket ? bracket + 1 : last_word(heading.name.text);
    snprintf(heading.unit.text, sizeof heading.unit.text, "%.*s", (int)strcspn(unit, ")]"), unit);

    char quantity[sizeof heading.unit.text + 1];
    snprintf(quantity, sizeof quantity, "1%s", heading.unit.text);
    fl_unit kind = FL_UNIT_NONE;
    fl_quantity_parse_any(quantity, &kind, &(double){0}, &(fl_error){0});
    if (bracket)
        *bracket = '\0';
    else if (unit > heading.name.text && (kind != FL_UNIT_NONE || fl_time_unit_named(unit)))
        *unit = '\0';
    return heading;
}

static fl_cell simplified(const char *text)
{
    fl_cell plain = {0};
    for (size_t length = 0; *text && length + 1 < sizeof plain.text; text++) {
        if (strncmp(text, "\u00a0", 2) == 0)
            text++;
        else if (isalnum((unsigned char)*text) || (unsigned char)*text > 127)
            plain.text[length++] = (char)tolower((unsigned char)*text);
    }
    return plain;
}

/* A measure gives 0 for a column that does not fit, and more for a better fit. */
typedef int measure(const fl_row *header, size_t column, const char *name);

static int likeness(const fl_row *header, size_t column, const char *name)
{
    fl_cell cell;
    fl_row_cell(header, column, &cell);
    if (strcmp(cell.text, name) == 0)
        return 3;
    const fl_cell wanted = simplified(name), whole = simplified(cell.text);
    if (!*wanted.text || strncmp(whole.text, wanted.text, strlen(wanted.text)) != 0)
        return 0;
    if (strcmp(whole.text, wanted.text) == 0)
        return 2;
    return strcmp(simplified(fl_heading_of(header, column).name.text).text, wanted.text) == 0;
}

static int timeliness(const fl_row *header, size_t column, const char *unused)
{
    (void)unused;
    static const char *const names[] = {"time", "t",     "timestamp", "datetime", "elapsed",
                                        "utc",  "epoch", "unix",      "seconds"};
    const fl_cell name = simplified(fl_heading_of(header, column).name.text);
    for (size_t i = 0; i < FL_COUNT(names); i++)
        if (strcmp(name.text, names[i]) == 0)
            return 3;
    return strstr(name.text, "time") ? 2 : strcmp(name.text, "date") == 0;
}

static size_t find_best(const fl_row *header, measure *fit, const char *name, size_t *column)
{
    int best = 1;
    size_t ties = 0;
    for (size_t i = 0; i < header->count && i < FL_MAX_TRACE_COLUMNS; i++) {
        const int score = fit(header, i, name);
        if (score > best) {
            best = score;
            ties = 0;
        }
        if (score == best && !ties++)
            *column = i;
    }
    return ties;
}

size_t fl_header_find(const fl_row *header, const char *name, size_t *column)
{
    return find_best(header, likeness, name, column);
}

size_t fl_header_find_time(const fl_row *header, size_t *column)
{
    return find_best(header, timeliness, NULL, column);
}
