#include "tools/report/rows.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/score/value.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum {
    LINE_BYTES = 8192,
    MAX_CELLS = 128,
};

struct fl_results_row {
    const char *const *columns;
    size_t places[MAX_CELLS]; /* where each of those columns is */
    size_t header_count, count;
    const char *cells[MAX_CELLS];
    char line[LINE_BYTES];
};

bool fl_fail_damaged(const char *folder, const char *file, uint64_t line, fl_error *error)
{
    const fl_error cause = *error;
    return fl_fail(error, FL_BAD_INPUT, "%s/%s%s: %s; the file is damaged, so repeat the run",
                   folder, file, line ? fl_phrase_of(":%" PRIu64, line).text : "", cause.message);
}

/* Takes the quotes off the cell that starts here, in place. Returns what follows it. */
static char *unquote(char *cell)
{
    char *from = cell + 1;
    for (; *from && (*from != '"' || *++from == '"'); from++)
        *cell++ = *from;
    *cell = '\0';
    return from;
}

static bool split(fl_results_row *row, char *at, fl_error *error)
{
    for (row->count = 0; row->count < MAX_CELLS; at++) {
        row->cells[row->count++] = at;
        if (*at == '"')
            at = unquote(at);
        while (*at && *at != ',')
            at++;
        if (!*at)
            return true;
        *at = '\0';
    }
    return fl_fail(error, FL_BAD_INPUT, "the row has more than %d cells", MAX_CELLS);
}

static bool take_header(fl_results_row *row, fl_error *error)
{
    const size_t mark = strlen(BYTE_ORDER_MARK);
    if (!split(row, row->line + (strncmp(row->line, BYTE_ORDER_MARK, mark) ? 0 : mark), error))
        return false;
    row->header_count = row->count;
    for (size_t i = 0; row->columns[i]; i++) {
        size_t place = 0;
        while (place < row->count && strcmp(row->cells[place], row->columns[i]) != 0)
            place++;
        if (place == row->count)
            return fl_fail(error, FL_BAD_INPUT, "there is no column '%s'", row->columns[i]);
        row->places[i] = place;
    }
    return true;
}

static bool take_row(fl_results_row *row, const fl_row_reader *reader, void *context,
                     fl_error *error)
{
    if (!split(row, row->line, error))
        return false;
    if (row->count != row->header_count)
        return fl_fail(error, FL_BAD_INPUT, "the row has %s where the header has %zu",
                       fl_count_phrase((double)row->count, "cell").text, row->header_count);
    return reader->take(context, row, error);
}

static bool take_lines(FILE *file, const fl_stored_run *run, const fl_row_reader *reader,
                       void *context, uint64_t *line, fl_error *error)
{
    fl_results_row row = {.columns = reader->columns};
    for (*line = 1; fgets(row.line, sizeof row.line, file); ++*line) {
        const size_t length = strcspn(row.line, "\r\n");
        if (!row.line[length] && feof(file) && !run->complete)
            return true;
        if (!row.line[length])
            return fl_fail(error, FL_BAD_INPUT, "the line is %s",
                           feof(file) ? "cut short" : "not a row of text");
        row.line[length] = '\0';
        if (!(*line == 1 ? take_header(&row, error) : take_row(&row, reader, context, error)))
            return false;
    }
    if (ferror(file))
        return fl_fail(error, FL_BAD_INPUT, "%s", strerror(errno));
    return *line > 1 || !run->complete || fl_fail(error, FL_BAD_INPUT, "there is no header");
}

bool fl_read_rows(const fl_stored_run *run, const fl_row_reader *reader, void *context,
                  fl_error *error)
{
    char *path = fl_format("%s/%s", run->folder, reader->file);
    FILE *file = fopen(path, "re");
    if (!file)
        fl_fail(error, FL_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    free(path);
    if (!file)
        return false;
    uint64_t line;
    const bool read = take_lines(file, run, reader, context, &line, error);
    fclose(file);
    return read || fl_fail_damaged(run->folder, reader->file, line, error);
}

const char *fl_results_text(const fl_results_row *row, size_t column)
{
    const char *text = row->cells[row->places[column]];
    if (*text != '\'')
        return text;
    const char next = text[1 + strspn(text + 1, " ")];
    return next && strchr("=+-@", next) ? text + 1 : text;
}

bool fl_results_number(const fl_results_row *row, size_t column, bool required, double *value,
                       fl_error *error)
{
    const char *text = row->cells[row->places[column]];
    char *end = NULL;
    *value = *text ? strtod(text, &end) : (double)NAN;
    if (*text ? !*end && isfinite(*value) : !required)
        return true;
    return fl_fail(error, FL_BAD_INPUT, "%s is '%s', which is not a number", row->columns[column],
                   fl_plain_phrase(text).text);
}
