#include "tools/scenario/trace/layout.h"

#include <ctype.h>
#include <string.h>

#include "nodes/base/units.h"
#include "tools/scenario/trace/calendar.h"
#include "tools/scenario/trace/decimal.h"
#include "tools/scenario/trace/header.h"

/* The layout is judged from this many rows at the top, and this many cells of each. Very long rows
 * end the sample sooner. */
enum {
    SAMPLED_ROWS = 1000,
    SAMPLED_BYTES = 2 << 20,
    SAMPLED_CELLS = 64,
};

typedef struct {
    fl_table table;
    size_t rows, bytes;
} sample;

static bool next_row(sample *top, fl_row *row)
{
    const char *start = top->table.next;
    if (top->rows++ == SAMPLED_ROWS || top->bytes > SAMPLED_BYTES ||
        !fl_table_next(&top->table, row))
        return false;
    top->bytes += (size_t)(top->table.next - start);
    return true;
}

/* The digits in a cell that holds a number, a quantity or a time; otherwise 0. */
static size_t data_digits(const fl_row *row, size_t column)
{
    fl_cell cell;
    fl_row_cell(row, column, &cell);
    size_t digits = 0;
    for (const char *c = cell.text; *c; c++)
        digits += isdigit((unsigned char)*c) != 0;
    fl_moment moment;
    if (!digits || fl_is_number(cell.text) || fl_moment_parse(cell.text, false, &moment) ||
        fl_moment_parse(cell.text, true, &moment))
        return digits;
    fl_decimals_convert(&(fl_decimals){0}, cell.text, true, 0);
    return fl_quantity_parse_any(cell.text, &(fl_unit){0}, &(double){0}, &(fl_error){0}) ? digits
                                                                                         : 0;
}

typedef struct {
    size_t cells, digits;
} data_count;

static data_count count_data(const fl_row *row)
{
    data_count count = {0};
    for (size_t i = 0; !row->is_comment && i < row->count && i < SAMPLED_CELLS; i++) {
        const size_t digits = data_digits(row, i);
        count.cells += digits > 0;
        count.digits += digits;
    }
    return count;
}

/* The right delimiter leaves the most digits in cells that read as data. That tells "0,5 12,3" from
 * "12:27:05 PM,12". A row with both a time and a value counts for far more than a chance split. */
static size_t score(fl_table table, bool has_time, fl_row *row)
{
    size_t total = 0;
    for (sample top = {.table = table}; next_row(&top, row);) {
        if (row->count < 2 && table.delimiter != FL_ONE_COLUMN)
            continue;
        const data_count count = count_data(row);
        total += count.digits * (has_time && count.cells >= 2 ? 100 : 1);
    }
    return total;
}

static char find_delimiter(const char *text, bool has_time, fl_row *row)
{
    static const char candidates[] = {'\t', ';', ',', '|', FL_BY_SPACES, FL_ONE_COLUMN};
    char best = ',';
    size_t best_score = 0;
    for (size_t i = 0; i < sizeof candidates - has_time; i++) {
        const size_t own = score((fl_table){text, 1, candidates[i]}, has_time, row);
        if (own > best_score) {
            best_score = own;
            best = candidates[i];
        }
    }
    return best;
}

/* The majority's number of cells among rows of data, by Boyer and Moore's vote. */
static size_t usual_width(fl_table table, fl_row *row)
{
    size_t width = 0, lead = 0;
    for (sample top = {.table = table}; next_row(&top, row);) {
        if (!count_data(row).cells)
            continue;
        if (!lead)
            width = row->count;
        lead = row->count == width ? lead + 1 : lead - 1;
    }
    return width;
}

static bool has_column(const fl_row *row, const char *name)
{
    size_t column;
    return !name || fl_header_find(row, name, &column);
}

/* The header is the last row with the given names before the data. Whatever is above is a title. */
static bool find_named_header(fl_table table, const fl_layout_hints *hints, fl_row *row,
                              fl_layout *layout)
{
    if (!hints->value_name && !hints->time_name)
        return false;
    for (sample top = {.table = table}; next_row(&top, row);) {
        const bool found = layout->header.count > 0;
        if (has_column(row, hints->value_name) && has_column(row, hints->time_name) &&
            !(found && row->is_comment && !layout->header.is_comment)) {
            layout->header = *row;
            layout->data = top.table;
        } else if (found && count_data(row).cells) {
            break;
        }
    }
    return layout->header.count > 0;
}

static bool holds_only_gaps(const fl_row *row)
{
    fl_cell cell;
    for (size_t i = 0; i < row->count && i < SAMPLED_CELLS; i++) {
        fl_row_cell(row, i, &cell);
        if (!fl_cell_is_gap(cell.text))
            return false;
    }
    return true;
}

static bool is_data(const fl_row *row, size_t width)
{
    if (row->is_comment || row->is_blank)
        return false;
    return data_digits(row, 0) ||
           (row->count == width && (count_data(row).cells || holds_only_gaps(row)));
}

static bool may_be_header(const fl_row *row, const fl_layout_hints *hints, const fl_layout *layout)
{
    size_t column;
    const bool familiar = has_column(row, hints->setting_name) || fl_header_find_time(row, &column);
    const bool fits = row->count == layout->width;
    if (row->is_comment)
        return fits && familiar && (!layout->header.count || layout->header.is_comment);
    return !row->is_blank && (fits || familiar || (row->count == 1 && !hints->has_time));
}

/* With no names to go by, the header is the last row of words before the data. */
static void find_any_header(fl_table table, const fl_layout_hints *hints, fl_row *row,
                            fl_layout *layout)
{
    for (sample top = {.table = table}; next_row(&top, row);) {
        if (is_data(row, layout->width))
            return;
        if (may_be_header(row, hints, layout)) {
            layout->header = *row;
            layout->data = top.table;
        } else if (!layout->header.count) {
            layout->data = top.table;
        }
    }
}

void fl_layout_find(const char *text, const fl_layout_hints *hints, fl_layout *layout)
{
    fl_row row;
    const fl_table top = {text, 1, find_delimiter(text, hints->has_time, &row)};
    layout->data = top;
    layout->width = usual_width(top, &row);
    layout->header.count = 0;
    if (!find_named_header(top, hints, &row, layout))
        find_any_header(top, hints, &row, layout);
    if (layout->header.count)
        layout->width = layout->header.count;
    /* Under a header of one name, "12,5" is one number. */
    if (layout->header.count == 1)
        layout->data.delimiter = FL_ONE_COLUMN;
}
