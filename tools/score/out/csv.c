#include "tools/score/out/csv.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/modem/mode.h"
#include "tools/score/out/files.h"

enum {
    FLUSH_BYTES = 64 * 1024,
    NUMBER_BYTES = 32,
    /* More than any row: two phrases with every byte doubled, or a hundred numbers. */
    ROW_BYTES = 4096,
};

struct fl_csv {
    int file, failure;
    off_t written;
    size_t held;
    char rows[FLUSH_BYTES + ROW_BYTES];
};

void fl_csv_flush(fl_csv *csv)
{
    if (!csv->failure)
        csv->failure = fl_write_all(csv->file, csv->rows, csv->held);
    if (!csv->failure)
        csv->written += (off_t)csv->held;
    else if (ftruncate(csv->file, csv->written) != 0)
        csv->written = -1; /* Half a row stays, and the first failure is still the one to tell. */
    csv->held = 0;
}

int fl_csv_failure(const fl_csv *csv)
{
    return csv->failure;
}

static void put(fl_csv *csv, char byte)
{
    csv->rows[csv->held++] = byte;
}

/* A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Phrases
 * hold no control characters. */
static void put_text(fl_csv *csv, const char *text)
{
    const bool quoted = strpbrk(text, ",;\"") != NULL;
    const char first = text[strspn(text, " ")];
    if (quoted)
        put(csv, '"');
    if (first && strchr("=+-@", first))
        put(csv, '\'');
    for (; *text; text++) {
        if (*text == '"')
            put(csv, '"');
        put(csv, *text);
    }
    if (quoted)
        put(csv, '"');
    put(csv, ',');
}

/* A value with so many decimals, less its trailing zeros. This is several times as fast as printf,
 * which would take most of the scorer's time. */
static void put_decimal(fl_csv *csv, bool negative, uint64_t scaled, unsigned decimals)
{
    char digits[NUMBER_BYTES];
    unsigned count = 0, last = 0;
    for (; scaled || count <= decimals; scaled /= 10)
        digits[count++] = (char)('0' + scaled % 10);
    while (last < decimals && digits[last] == '0')
        last++;
    if (negative)
        put(csv, '-');
    while (count > last) {
        if (count-- == decimals)
            put(csv, '.');
        put(csv, digits[count]);
    }
}

static void put_value(fl_csv *csv, fl_value_kind kind, double value)
{
    if (kind == FL_VALUE_MODE) {
        put_text(csv, fl_mode_name((uint32_t)value));
        return;
    }
    const bool fine = kind == FL_VALUE_SECONDS || kind == FL_VALUE_NUMBER;
    const double scaled = rint(value * (fine ? 1e9 : 1e6));
    if (fabs(scaled) < 1e18)
        put_decimal(csv, scaled < 0, (uint64_t)fabs(scaled), fine ? 9 : 6);
    else if (!isnan(value))
        csv->held += (size_t)snprintf(csv->rows + csv->held, NUMBER_BYTES, "%.17g", value);
    put(csv, ',');
}

static void end_row(fl_csv *csv)
{
    csv->rows[csv->held - 1] = '\n';
    if (csv->held >= FLUSH_BYTES)
        fl_csv_flush(csv);
}

static fl_csv *create(int file)
{
    fl_csv *csv = fl_alloc(1, sizeof *csv);
    csv->file = file;
    return csv;
}

fl_csv *fl_csv_of_frames(int file)
{
    fl_csv *csv = create(file);
    for (size_t i = 0; i < fl_column_count; i++)
        put_text(csv, fl_columns[i].name);
    end_row(csv);
    return csv;
}

fl_csv *fl_csv_of_events(int file)
{
    fl_csv *csv = create(file);
    csv->held = (size_t)snprintf(csv->rows, ROW_BYTES, "%s\n", FL_EVENTS_CSV_OPENING);
    return csv;
}

void fl_csv_destroy(fl_csv *csv)
{
    if (csv)
        close(csv->file);
    free(csv);
}

void fl_csv_add_frame(fl_csv *csv, const fl_scored_frame *frame)
{
    for (size_t i = 0; i < fl_column_count; i++)
        put_value(csv, fl_columns[i].kind, fl_columns[i].get(frame));
    end_row(csv);
}

void fl_csv_add_happening(fl_csv *csv, const fl_happening *happening)
{
    put_value(csv, FL_VALUE_SECONDS, happening->time_s);
    put_value(csv, FL_VALUE_COUNT, (double)happening->frame);
    put_text(csv, fl_happening_source(happening->kind));
    put_text(csv, fl_happening_name(happening->kind));
    put_text(csv, happening->detail.text);
    put_text(csv, happening->reason.text);
    end_row(csv);
}
