/* Reads a CSV file of results a row at a time, and finds its columns by name, so that files with
 * columns added later still read. Whatever is wrong with the file is bad input, with its line. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "nodes/base/error.h"

typedef struct fl_results_row fl_results_row;

/* The frames from `first` up to, but not including, `end`. */
typedef struct {
    double first, end;
} fl_frame_range;

typedef struct {
    const char *folder;
    fl_frame_range shown;
    bool complete; /* If not, a last line that has no end is still being written, and is left. */
} fl_stored_run;

typedef struct {
    const char *file;
    const char *const *columns; /* ends with NULL */
    bool (*take)(void *context, const fl_results_row *row, fl_error *error);
} fl_row_reader;

bool fl_read_rows(const fl_stored_run *run, const fl_row_reader *reader, void *context,
                  fl_error *error);

/* A column is an index into the reader's list. The text is as it was before it was made safe for
 * spreadsheets. */
const char *fl_results_text(const fl_results_row *row, size_t column);

/* NaN for an empty cell, unless a number is required. */
bool fl_results_number(const fl_results_row *row, size_t column, bool required, double *value,
                       fl_error *error);

/* Marks a failure as damage to a file, at a line unless that is 0, and adds the cure. */
bool fl_fail_damaged(const char *folder, const char *file, uint64_t line, fl_error *error);
