/* Dates and clock times, as loggers and spreadsheets write them. strptime takes one fixed form and
 * no fractions of a second, so it is of little use here. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define FL_SECOND_NS INT64_C(1000000000)
#define FL_DAY_NS (86400 * FL_SECOND_NS)

typedef struct {
    bool has_date, has_zone;
    bool depends_on_order; /* as 01/02/2024 does */
    bool is_short;         /* "12:27" alone, which is taken as minutes and seconds */
    int64_t day;           /* since 1970 */
    int64_t time_ns;       /* within the day, less the zone's offset */
} fl_moment;

/* Reads a date, a clock time or both. */
bool fl_moment_parse(const char *text, bool month_first, fl_moment *moment);
