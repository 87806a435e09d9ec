/* Splits delimited text into rows and cells, without copying it. A copy of the struct is a
 * bookmark. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "tools/scenario/bounds.h"

enum {
    FL_BY_SPACES = ' ', /* any run of spaces and tabs */
    FL_ONE_COLUMN = '\n',
};

typedef struct {
    const char *next;
    size_t next_line;
    char delimiter;
} fl_table;

typedef struct {
    size_t line;
    bool is_comment; /* its cells are what follows the mark, which may be a header */
    bool is_blank;
    bool is_unended; /* the file stops without a line end */
    size_t count;    /* cells past FL_MAX_TRACE_COLUMNS are counted, but not kept */
    struct {
        const char *start, *end;
    } cells[FL_MAX_TRACE_COLUMNS];
} fl_row;

/* Reads the next row. Returns false at the end of the text. */
bool fl_table_next(fl_table *table, fl_row *row);

typedef struct {
    char text[128];
} fl_cell;

/* A cell without its quotes and padding; empty if the row is too short. */
void fl_row_cell(const fl_row *row, size_t column, fl_cell *cell);

/* Whether a cell stands for a missing value. */
bool fl_cell_is_gap(const char *text);
