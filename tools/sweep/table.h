/* A sweep's finished points as rows, which sweep.csv, the page and the terminal all show. */
#pragma once

#include <stdio.h>

#include "tools/sweep/sweep.h"

/* What the header of every sweep.csv has near its start. */
#define FL_SWEEP_CSV_MARK ",es_n0_db,eb_n0_db,"

/* An object from column to cell, in the columns' order; null for a value that was not measured. */
json_t *fl_sweep_row(const fl_sweep *sweep, size_t point);

/* The caller frees the text. */
char *fl_sweep_csv(const fl_sweep *sweep);

/* The main columns, for a person. */
void fl_sweep_print(const fl_sweep *sweep, FILE *stream);
