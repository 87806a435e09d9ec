/* The names of a table's columns. Case, spaces and punctuation do not count, and a name may carry
 * a unit: "SNR (dB)", "Doppler [kHz]" or "time_ms". */
#pragma once

#include "tools/scenario/trace/table.h"

typedef struct {
    fl_cell name, unit;
    bool is_bracketed; /* Otherwise the unit is just the last word, and may be none at all. */
} fl_heading;

fl_heading fl_heading_of(const fl_row *header, size_t column);

/* How many columns fit the name equally well, and the first of them. */
size_t fl_header_find(const fl_row *header, const char *name, size_t *column);

/* The same for columns whose names say that they hold the time. */
size_t fl_header_find_time(const fl_row *header, size_t *column);
