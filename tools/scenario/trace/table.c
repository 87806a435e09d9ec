#include "tools/scenario/trace/table.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"

static const char *after_padding(const char *text, char delimiter)
{
    while (*text == ' ' || (*text == '\t' && delimiter != '\t'))
        text++;
    return text;
}

static bool ends_cell(char c, char delimiter)
{
    return c == delimiter || c == '\n' || !c || (c == '\t' && delimiter == FL_BY_SPACES);
}

/* The quote that closes a cell, or NULL if the opening quote was only a stray character. */
static const char *closing_quote(const char *text, char delimiter)
{
    const char *quote = strchr(text + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    if (!quote)
        return NULL;
    const char *next = delimiter == FL_BY_SPACES ? quote + 1 : after_padding(quote + 1, delimiter);
    return ends_cell(*next, delimiter) ? quote : NULL;
}

static const char *end_of_cell(fl_table *table, const char *text, bool may_quote)
{
    const char delimiter = table->delimiter;
    const char *quote = may_quote && *text == '"' ? closing_quote(text, delimiter) : NULL;
    for (; quote && text < quote; text++)
        table->next_line += *text == '\n';
    for (;;) {
        while (!ends_cell(*text, delimiter))
            text++;
        /* Between spaces, "Time (s)" is still one cell. */
        if (delimiter != FL_BY_SPACES || *text != ' ' || (text[1] != '(' && text[1] != '['))
            return text;
        text++;
    }
}

/* Spreadsheets write a failed formula as #N/A or #DIV/0!, which is a value. */
static size_t comment_mark_length(const char *text)
{
    if (*text == '#') {
        const char after = text[1 + strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0")];
        const bool is_value = strncmp(text, "#N/A", 4) == 0 ||
                              (isupper((unsigned char)text[1]) && (after == '!' || after == '?'));
        return is_value ? 0 : strspn(text, "#");
    }
    return *text == '%' || (text[0] == '/' && text[1] == '/') ? strspn(text, "%/") : 0;
}

bool fl_table_next(fl_table *table, fl_row *row)
{
    if (!*table->next)
        return false;
    const char delimiter = table->delimiter;
    const char *text = after_padding(table->next, delimiter);
    const size_t mark = comment_mark_length(text);
    row->line = table->next_line++;
    row->is_comment = mark > 0;
    row->is_blank = true;
    row->count = 0;
    for (text += mark;; text++) {
        const char *start = after_padding(text, delimiter);
        text = end_of_cell(table, start, !row->is_comment);
        if (row->count < FL_MAX_TRACE_COLUMNS) {
            row->cells[row->count].start = start;
            row->cells[row->count].end = text;
        }
        row->count += text > start || delimiter != FL_BY_SPACES;
        row->is_blank = row->is_blank && text == start;
        if (*text == '\n' || !*text)
            break;
    }
    row->is_unended = !*text;
    table->next = text + (*text == '\n');
    return true;
}

/* Padding is white space, or the no-break space of a web page. */
static void trim(const char **start, const char **end)
{
    for (;;) {
        const ptrdiff_t length = *end - *start;
        if (length > 0 && (unsigned char)**start <= ' ')
            ++*start;
        else if (length > 0 && (unsigned char)(*end)[-1] <= ' ')
            --*end;
        else if (length > 1 && memcmp(*start, "\u00a0", 2) == 0)
            *start += 2;
        else if (length > 1 && memcmp(*end - 2, "\u00a0", 2) == 0)
            *end -= 2;
        else
            return;
    }
}

void fl_row_cell(const fl_row *row, size_t column, fl_cell *cell)
{
    cell->text[0] = '\0';
    if (column >= row->count || column >= FL_MAX_TRACE_COLUMNS)
        return;
    const char *start = row->cells[column].start, *end = row->cells[column].end;
    trim(&start, &end);
    if (end - start >= 2 && (*start == '"' || *start == '\'') && end[-1] == *start) {
        start++;
        end--;
        trim(&start, &end);
    }
    /* The dots keep a cell that is cut short from passing for a number. */
    const size_t length = (size_t)(end - start), most = sizeof cell->text - sizeof "...";
    const size_t kept = length < most ? length : most;
    memcpy(cell->text, start, kept);
    cell->text[kept] = '\0';
    if (kept < length)
        memcpy(cell->text + kept, "...", sizeof "...");
}

bool fl_cell_is_gap(const char *text)
{
    static const char *const gaps[] = {"",    "-",    "--",  "\u2013", "\u2014", "\u2212", "?",
                                       "NaN", "-NaN", "N/A", "#N/A",   "NA",     "null",   "none"};
    if (isdigit((unsigned char)text[text[0] == '-']))
        return false;
    for (size_t i = 0; i < FL_COUNT(gaps); i++)
        if (strcasecmp(text, gaps[i]) == 0)
            return true;
    return false;
}
