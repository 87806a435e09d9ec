#include "tools/scenario/trace/decimal.h"

#include <stdio.h>
#include <string.h>

#include "nodes/base/memory.h"

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (text[count] >= '0' && text[count] <= '9')
        count++;
    return count;
}

static const char *after_sign(const char *text)
{
    if (*text == '\xe2' && strncmp(text, "\u2212", 3) == 0)
        return text + 3;
    return text + (*text == '-' || *text == '+');
}

bool fl_is_number(const char *text)
{
    text = after_sign(text);
    size_t digits = count_digits(text);
    text += digits;
    if (*text == '.' || *text == ',') {
        digits += count_digits(text + 1);
        text += 1 + count_digits(text + 1);
    }
    if (digits && (*text == 'e' || *text == 'E') && count_digits(after_sign(text + 1))) {
        text = after_sign(text + 1);
        text += count_digits(text);
    }
    return digits && !*text;
}

static void apply_declared(char declared, char *text)
{
    const char thousands = declared == '.' ? ',' : '.';
    char *to = text;
    for (const char *from = text; *from; from++)
        if (*from != thousands || count_digits(from + 1) != 3)
            *to++ = (char)(*from == declared ? '.' : *from);
    *to = '\0';
}

/* The length of the mark, if the text begins with it and a group of three digits. */
static size_t group_mark_length(const char *text, const char *mark)
{
    const size_t length = strlen(mark);
    return strncmp(text, mark, length) == 0 && count_digits(text + length) == 3 ? length : 0;
}

/* Takes out thousands marks that can be nothing else: "1,250.5", "1.250.000", "1 250".
 * Returns the first byte of the mark, or 0. */
static char drop_certain_groups(char *text)
{
    static const char *const marks[] = {",", ".", "'", "\u00a0", "\u202f"};
    const size_t lead = count_digits(text);
    if (lead < 1 || lead > 3 || *text == '0' || !text[lead])
        return 0;
    for (size_t i = 0; i < FL_COUNT(marks); i++) {
        char *group = text + lead;
        size_t length = group_mark_length(group, marks[i]);
        if (!length || (i < 2 && !strpbrk(group + 1, ".,")))
            continue;
        for (; length; group += 3, length = group_mark_length(group, marks[i]))
            memmove(group, group + length, strlen(group + length) + 1);
        return marks[i][0];
    }
    return 0;
}

void fl_decimals_convert(fl_decimals *decimals, char *text, bool may_be_thousands, size_t line)
{
    if (decimals->declared) {
        apply_declared(decimals->declared, text);
        return;
    }
    char *digits = text + (after_sign(text) - text);
    const int dropped = may_be_thousands ? drop_certain_groups(digits) : 0;
    if (dropped == ',' || dropped == '.')
        decimals->declared = (char)(dropped == ',' ? '.' : ',');
    const size_t whole = count_digits(digits);
    char *mark = digits + whole;
    if ((*mark != '.' && *mark != ',') || strpbrk(mark + 1, ".,"))
        return;
    const bool doubtful = may_be_thousands && whole >= 1 && whole <= 3 && *digits != '0' &&
                          count_digits(mark + 1) == 3 && mark[4] != 'e' && mark[4] != 'E';
    fl_mark_use *use = *mark == '.' ? &decimals->point : &decimals->comma;
    use->proven = use->proven || !doubtful;
    if (doubtful && !use->doubtful_line) {
        use->doubtful_line = line;
        snprintf(use->doubtful.text, sizeof use->doubtful.text, "%s", text);
    }
    *mark = '.';
}

static bool in_doubt(const fl_mark_use *use)
{
    return use->doubtful_line && !use->proven;
}

bool fl_decimals_judge(const fl_decimals *decimals, char delimiter, size_t *line, fl_error *error)
{
    /* A point is decimal unless commas are; semicolons between cells say that commas are. */
    const fl_mark_use *point = &decimals->point, *comma = &decimals->comma, *unclear = NULL;
    if (in_doubt(comma) && (delimiter != ';' || point->proven))
        unclear = comma;
    else if (in_doubt(point) && (comma->proven || comma->doubtful_line))
        unclear = point;
    if (!unclear)
        return true;
    *line = unclear->doubtful_line;
    return fl_fail(error, FL_BAD_INPUT,
                   "'%s' is ambiguous: its mark may be decimal or for thousands; give the trace "
                   "'decimal: comma' or 'decimal: point'",
                   unclear->doubtful.text);
}
