#include "tools/scenario/trace/clock.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/units.h"

/* Any two times within this bound can be subtracted. It is the year 2115 in Unix time. */
#define MOST_NS (INT64_MAX / 2)

/* The first four are those of Unix time. */
static const fl_time_unit units[] = {
    {" s sec secs second seconds ", 9, 1},
    {" ms msec millis millisecond milliseconds ", 6, 1},
    {" us \u00b5s \u03bcs usec micros microsecond microseconds ", 3, 1},
    {" ns nsec nanos nanosecond nanoseconds ", 0, 1},
    {" min mins minute minutes ", 9, 60},
    {" h hr hrs hour hours ", 9, 3600},
    {" d day days ", 9, 86400},
};

const fl_time_unit *fl_time_unit_named(const char *name)
{
    char word[32];
    snprintf(word, sizeof word, " %s ", name);
    for (char *c = word; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    for (size_t i = 0; i < FL_COUNT(units); i++)
        if (strstr(units[i].names, word))
            return &units[i];
    return NULL;
}

/* The number times 10^exponent, rounded. A double would lose the fractions of a Unix time. */
static bool scale_exactly(const char *text, int exponent, int64_t *value)
{
    const char *digit = text + strcspn(text, "0123456789.");
    const bool negative = digit > text && *text != '+';
    const char *mark = strpbrk(digit, "eE");
    const double written = mark ? fmax(-999, fmin(999, strtod(mark + 1, NULL))) : 0;
    int places = (int)strcspn(digit, ".eE") + exponent + (int)written;
    for (*value = 0; places >= 0; places--) {
        digit += *digit == '.';
        const int figure = isdigit((unsigned char)*digit) ? *digit++ - '0' : 0;
        if (places && *value > MOST_NS / 10)
            return false;
        *value = places ? *value * 10 + figure : *value + (figure >= 5);
    }
    const bool fits = *value <= MOST_NS;
    *value = negative ? -*value : *value;
    return fits;
}

/* Numbers are seconds, unless they are Unix times of this century in a smaller unit. */
static bool guess_unit(fl_clock *clock, const char *text, fl_error *error)
{
    double number = strtod(text, NULL);
    clock->unit_is_guessed = true;
    for (size_t i = 0; i < 4; i++) {
        clock->unit = &units[i];
        if (number < 4.1e9 && (i == 0 || number > 9.4e8))
            return true;
        number /= 1000;
    }
    return fl_fail(error, FL_BAD_INPUT,
                   "the time '%s' has no clear unit; give the trace a 'time_unit', such as ms",
                   text);
}

static bool fail_form(const fl_clock *clock, const char *text, fl_error *error)
{
    if (clock->rows)
        return fl_fail(error, FL_BAD_INPUT, "'%s' is not a time in the form of the first row's",
                       text);
    return fl_fail(error, FL_BAD_INPUT,
                   "'%s' is not a time; expected seconds, Unix time, 12:27:05 or "
                   "2019-12-16T12:27:05",
                   text);
}

/* For minutes, hours and days the result is still to be multiplied by the unit's factor. */
static bool read_number(fl_clock *clock, char *text, size_t line, int64_t *time_ns, fl_error *error)
{
    fl_decimals_convert(clock->decimals, text, true, line);
    if (fl_is_number(text) && !strchr(text, ','))
        return (clock->unit || guess_unit(clock, text, error)) &&
               (scale_exactly(text, clock->unit->exponent, time_ns) ||
                fl_fail(error, FL_BAD_INPUT, "the time '%s' is too large for its unit", text));
    double time_s;
    if (!fl_quantity_parse(text, FL_UNIT_SECONDS, &time_s, error) || fabs(time_s) > 4e9)
        return fail_form(clock, text, error);
    clock->unit = clock->unit ? clock->unit : &units[0];
    *time_ns = llrint(time_s * 1e9 / clock->unit->factor);
    return true;
}

/* "12:27" is in the unit of its last part. */
static bool scale_short_time(const fl_clock *clock, const char *text, fl_moment *moment,
                             fl_error *error)
{
    if (!clock->unit || clock->unit->exponent != 9 || clock->unit->factor > 60)
        return fl_fail(error, FL_BAD_INPUT,
                       "the time '%s' is ambiguous; give the trace 'time_unit: s' for minutes and "
                       "seconds, or 'time_unit: min' for hours and minutes",
                       text);
    moment->time_ns *= clock->unit->factor;
    return true;
}

static bool read_moment(fl_clock *clock, const char *text, int64_t *time_ns, fl_error *error)
{
    fl_moment moment;
    const bool parsed = fl_moment_parse(text, clock->month_first, &moment);
    if (!clock->rows)
        clock->first = moment;
    if (moment.depends_on_order && (!parsed || moment.day != clock->first.day))
        clock->order_matters = true;
    if (!parsed || moment.has_date != clock->first.has_date ||
        moment.has_zone != clock->first.has_zone)
        return fail_form(clock, text, error);
    if (moment.is_short && !scale_short_time(clock, text, &moment, error))
        return false;
    *time_ns = (moment.day - clock->first.day) * FL_DAY_NS + moment.time_ns + clock->midnights_ns;

    /* A clock with no date has passed midnight if that makes the step less than an hour. */
    const int64_t step_ns = *time_ns + FL_DAY_NS - clock->previous_ns;
    if (clock->rows && !moment.has_date && step_ns > 0 && step_ns <= FL_DAY_NS / 24) {
        clock->midnights_ns += FL_DAY_NS;
        *time_ns += FL_DAY_NS;
    }
    return clock->midnights_ns < MOST_NS ||
           fl_fail(error, FL_BAD_INPUT, "too many days have passed");
}

/* Bare digits are a date only in full, as 20191216122705, and if no unit says otherwise. */
static bool is_moment(const fl_clock *clock, const char *text)
{
    if (fl_is_number(text) && (clock->unit || strspn(text, "0123456789") != 14))
        return false;
    fl_moment moment;
    return fl_moment_parse(text, false, &moment) || fl_moment_parse(text, true, &moment);
}

bool fl_clock_read(fl_clock *clock, char *text, size_t line, double *elapsed_s, fl_error *error)
{
    if (!clock->rows)
        clock->is_numeric = !is_moment(clock, text);
    int64_t time_ns = 0;
    if (clock->is_numeric ? !read_number(clock, text, line, &time_ns, error)
                          : !read_moment(clock, text, &time_ns, error))
        return false;
    if (!clock->rows++)
        clock->origin_ns = clock->previous_ns = time_ns;
    if (time_ns < clock->previous_ns)
        return fl_fail(error, FL_BAD_INPUT,
                       "time runs backward: '%s' is earlier than the row before; sort the rows",
                       text);
    clock->previous_ns = time_ns;
    clock->finer_than_ms = clock->finer_than_ms || time_ns % 1000000;
    const int factor = clock->is_numeric ? clock->unit->factor : 1;
    *elapsed_s = (double)(time_ns - clock->origin_ns) * factor / 1e9;
    return true;
}

bool fl_clock_judge(const fl_clock *clock, fl_error *error)
{
    if (!clock->unit_is_guessed || clock->rows < 2)
        return true;
    /* These are the years 2000 to 2100 as Excel and MATLAB count days. */
    const double first = (double)clock->origin_ns / 1e9;
    const bool like_date = (first > 36526 && first < 73051) || (first > 730486 && first < 767011);
    const double step = ((double)clock->previous_ns / 1e9 - first) / (double)(clock->rows - 1);
    return !like_date || (step >= 0.05 && !clock->finer_than_ms) ||
           fl_fail(error, FL_BAD_INPUT,
                   "the times are ambiguous: they look like the day numbers of Excel or MATLAB; "
                   "give the trace 'time_unit: d', or 'time_unit: s'");
}
