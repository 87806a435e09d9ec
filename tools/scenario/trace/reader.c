#include "tools/scenario/trace/reader.h"

#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/time/timing.h"

/* Between spaces, "2019-12-16 12:27:05" is two cells under one name. This makes them one. */
static void join_split_times(fl_row *row, size_t width)
{
    if (row->count > FL_MAX_TRACE_COLUMNS)
        return;
    for (size_t i = 0; i + 1 < row->count && row->count > width;) {
        const char *end = row->cells[i].end;
        row->cells[i].end = row->cells[i + 1].end;
        fl_cell joined;
        fl_moment moment;
        fl_row_cell(row, i, &joined);
        if (fl_moment_parse(joined.text, false, &moment) ||
            fl_moment_parse(joined.text, true, &moment))
            memmove(&row->cells[i + 1], &row->cells[i + 2],
                    (--row->count - i - 1) * sizeof row->cells[0]);
        else
            row->cells[i++].end = end;
    }
}

/* A row of another width has cells out of place, unless only unused ones at its end differ. */
static bool check_width(const fl_trace_source *source, const fl_row *row, fl_error *error)
{
    const size_t width = source->layout.width;
    const char delimiter = source->layout.data.delimiter;
    fl_cell cell;
    for (size_t i = width; i < row->count; i++) {
        fl_row_cell(row, i, &cell);
        if (cell.text[0] && cell.text[0] != '#')
            return fl_fail(
                error, FL_BAD_INPUT, "this row has %zu cells, but the table has %zu%s", row->count,
                width, delimiter == ',' ? "; decimal commas need semicolons between cells" : "");
        if (cell.text[0])
            break;
    }
    if (row->count >= width || (width == 2 && source->time_column == 0))
        return true;
    /* The last cell of a file that stops in mid-row may have lost digits. */
    const size_t sound = delimiter == FL_BY_SPACES ? 0 : row->count - row->is_unended;
    if (source->value_column < sound && (source->interval_s > 0 || source->time_column < sound))
        return true;
    return fl_fail(error, FL_BAD_INPUT, "this row has only %zu of the table's %zu cells",
                   row->count, width);
}

static bool read_time(fl_trace_reader *reader, const fl_row *row, fl_cell *time, double *elapsed_s,
                      fl_error *error)
{
    if (!time->text[0])
        return fl_fail(error, FL_BAD_INPUT, "this row has no time");
    fl_cell date;
    fl_row_cell(row, reader->source->date_column, &date);
    char both[2 * sizeof date.text];
    fl_moment moment;
    const bool join =
        date.text[0] && fl_moment_parse(time->text, false, &moment) && !moment.has_date;
    if (join)
        snprintf(both, sizeof both, "%s %s", date.text, time->text);
    return fl_clock_read(&reader->clock, join ? both : time->text, row->line, elapsed_s, error);
}

static bool parse_value(const fl_trace_source *source, const char *text, double *value,
                        fl_error *error)
{
    if (!fl_is_number(text))
        return fl_quantity_parse(text, source->key.unit, value, error);
    /* Nearly every cell is a bare number in the setting's own unit, which strtod reads fastest. */
    char *end;
    *value = strtod(text, &end) + 0.0;
    if (!*end && !source->value_unit.text[0] && isfinite(*value))
        return true;
    char quantity[2 * sizeof source->value_unit.text];
    snprintf(quantity, sizeof quantity, "%s%s", text, source->value_unit.text);
    return fl_quantity_parse_any(quantity, &(fl_unit){0}, value, error);
}

static bool read_value(fl_trace_reader *reader, char *text, double *value, fl_error *error)
{
    const fl_key *key = &reader->source->key;
    fl_decimals_convert(&reader->decimals, text, key->max >= 1000, reader->line);
    return (parse_value(reader->source, text, value, error) &&
            fl_key_check_range(key, *value, reader->link->symbol_rate_bd, error)) ||
           fl_fail_at(error, "%s: ", key->path);
}

/* Of the rows that fall on one sample, the last counts. */
static void append(Fadelink__Trace *trace, uint64_t offset_samples, double value)
{
    size_t count = trace->n_values;
    if (count && trace->offset_samples[count - 1] == offset_samples) {
        count--;
    } else {
        trace->offset_samples = fl_grow(trace->offset_samples, count, sizeof offset_samples);
        trace->values = fl_grow(trace->values, count, sizeof value);
    }
    trace->offset_samples[count] = offset_samples;
    trace->values[count] = value;
    trace->n_values = trace->n_offset_samples = count + 1;
}

static bool read_row(fl_trace_reader *reader, const fl_row *row, fl_error *error)
{
    const fl_trace_source *source = reader->source;
    fl_cell time, cell;
    fl_row_cell(row, source->time_column, &time);
    fl_row_cell(row, source->value_column, &cell);
    const bool is_gap = fl_cell_is_gap(cell.text), is_timed = source->interval_s == 0;
    if (is_timed && is_gap && fl_cell_is_gap(time.text) && row->count >= source->layout.width)
        return true;

    double elapsed_s = (double)reader->rows++ * source->interval_s, value;
    if (!check_width(source, row, error) ||
        (is_timed && !read_time(reader, row, &time, &elapsed_s, error)))
        return false;
    if (is_gap) {
        reader->first_gap_line = reader->gaps++ ? reader->first_gap_line : row->line;
        return true;
    }
    reader->too_long = elapsed_s / source->speed > FL_MAX_SECONDS;
    if (reader->too_long)
        return fl_fail(
            error, FL_BAD_INPUT,
            "this row lies more than the limit of %ds into the trace; raise its 'speed', "
            "or give its 'time_unit'",
            FL_MAX_SECONDS);
    if (!read_value(reader, cell.text, &value, error))
        return false;
    append(reader->trace, fl_to_samples(reader->link, elapsed_s / source->speed), value);
    return true;
}

static bool read_rows(fl_trace_reader *reader, fl_error *error)
{
    const fl_layout *layout = &reader->source->layout;
    fl_table table = layout->data;
    fl_row row;
    size_t blank_line = 0;
    while (fl_table_next(&table, &row)) {
        if (row.is_blank && !row.is_comment && reader->rows && !blank_line)
            blank_line = row.line;
        if (row.is_blank || row.is_comment)
            continue;
        reader->blank_line = blank_line;
        reader->line = row.line;
        if (table.delimiter == FL_BY_SPACES)
            join_split_times(&row, layout->width);
        if (!read_row(reader, &row, error))
            return false;
    }
    reader->line = 0;
    return true;
}

bool fl_trace_reader_run(fl_trace_reader *reader, fl_error *error)
{
    const fl_trace_source *source = reader->source;
    fl_clock *clock = &reader->clock;
    reader->trace = fl_alloc(1, sizeof *reader->trace);
    fadelink__trace__init(reader->trace);
    reader->trace->file = fl_copy_string(source->name);
    reader->decimals.declared = source->decimal_mark;
    *clock = (fl_clock){.unit = source->time_unit,
                        .decimals = &reader->decimals,
                        .month_first = reader->month_first};

    if (!read_rows(reader, error))
        return false;
    if (!reader->trace->n_values)
        return fl_fail(error, FL_BAD_INPUT, "column %zu has no values", source->value_column + 1);
    if (clock->rows > 2 && clock->previous_ns == clock->origin_ns)
        return fl_fail(error, FL_BAD_INPUT,
                       "every row has the same time; a spreadsheet may have rounded them");
    return fl_clock_judge(clock, error) &&
           fl_decimals_judge(&reader->decimals, source->layout.data.delimiter, &reader->line,
                             error);
}
