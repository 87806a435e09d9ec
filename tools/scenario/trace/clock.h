/* A trace's time column, as the time since its first row. Every form is read into whole
 * nanoseconds, so the same instants give the same samples however they were written. */
#pragma once

#include "tools/scenario/trace/calendar.h"
#include "tools/scenario/trace/decimal.h"

typedef struct {
    const char *names; /* each between spaces */
    int exponent;      /* the unit is factor * 10^exponent ns */
    int factor;
} fl_time_unit;

/* Knows "ms", "msec", "milliseconds" and the like. NULL if this is no unit of time. */
const fl_time_unit *fl_time_unit_named(const char *name);

/* Set the first three fields, and zero the rest. */
typedef struct {
    const fl_time_unit *unit; /* of bare numbers; NULL to judge by their size */
    fl_decimals *decimals;
    bool month_first;

    size_t rows;
    bool is_numeric, unit_is_guessed;
    bool finer_than_ms; /* as the fractions of a day are */
    fl_moment first;
    bool order_matters; /* a date such as 01/02/2024 was refused, or changed between rows */
    int64_t origin_ns, previous_ns, midnights_ns;
} fl_clock;

/* Reads the next row's time, which must not lie before the last. The text may be changed. */
bool fl_clock_read(fl_clock *clock, char *text, size_t line, double *elapsed_s, fl_error *error);

/* Fails if, with all rows seen, the numbers may well be days and not seconds. */
bool fl_clock_judge(const fl_clock *clock, fl_error *error);
