#include "tools/scenario/trace/calendar.h"

#include <string.h>
#include <strings.h>

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Each take function moves the cursor past what it has taken. This one gives the digit count. */
static int take_number(const char **cursor, int most_digits, int *value)
{
    int digits = 0;
    for (*value = 0; digits < most_digits && is_digit(**cursor); digits++)
        *value = *value * 10 + *(*cursor)++ - '0';
    return digits;
}

static bool take_one_of(const char **cursor, const char *marks)
{
    while (*marks && *marks != **cursor)
        marks++;
    *cursor += *marks != '\0';
    return *marks != '\0';
}

static bool take_word(const char **cursor, const char *word)
{
    const bool found = strncasecmp(*cursor, word, strlen(word)) == 0;
    *cursor += found ? strlen(word) : 0;
    return found;
}

/* Recent locale data puts a narrow no-break space before AM and PM. */
static void take_spaces(const char **cursor)
{
    while (take_one_of(cursor, " ") || (**cursor == '\xe2' && take_word(cursor, "\u202f")))
        continue;
}

static bool take_month_name(const char **cursor, int *month)
{
    static const char *const names[] = {"January",   "February", "March",    "April",
                                        "May",       "June",     "July",     "August",
                                        "September", "October",  "November", "December"};
    for (*month = 1; !is_digit(**cursor) && *month <= 12; ++*month) {
        if (strncasecmp(*cursor, names[*month - 1], 3) == 0) {
            *cursor += take_word(cursor, names[*month - 1]) ? 0 : 3;
            return true;
        }
    }
    return false;
}

/* The years keep nanoseconds since 1970 within 63 bits. */
static bool set_day(int year, int month, int day, fl_moment *moment)
{
    static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (year < 1899 || year > 2150 || month < 1 || month > 12)
        return false;
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day < 1 || day > days_before[month] - days_before[month - 1] + (leap && month == 2))
        return false;
    const int past = year - 1, leap_days_to_1970 = 477;
    moment->day = 365 * (year - 1970) + past / 4 - past / 100 + past / 400 - leap_days_to_1970 +
                  days_before[month - 1] + (leap && month > 2) + day - 1;
    moment->has_date = true;
    return true;
}

static bool take_year(const char **cursor, int *year)
{
    const int digits = take_number(cursor, 4, year);
    *year += digits == 2 ? 2000 : 0;
    return digits == 2 || digits == 4;
}

/* 16/12/2019, 12/16/19, 16.12.2019 or 16-Dec-2019, after the first number. */
static bool take_year_last(const char **cursor, int first, bool month_first, fl_moment *moment)
{
    const char mark[] = {**cursor, '\0'};
    int second, year;
    if (!take_one_of(cursor, "/.- "))
        return false;
    const bool named = take_month_name(cursor, &second);
    if ((!named && (*mark == ' ' || !take_number(cursor, 2, &second))) ||
        !take_one_of(cursor, mark))
        return false;
    /* With a short year, 12.27.05 could be a clock time, and 19-12-16 could start with the year. */
    if ((!named && *mark != '/' && strspn(*cursor, "0123456789") != 4) || !take_year(cursor, &year))
        return false;
    moment->depends_on_order = !named && *mark != '.';
    return moment->depends_on_order && month_first ? set_day(year, first, second, moment)
                                                   : set_day(year, second, first, moment);
}

static bool take_date(const char **cursor, bool month_first, fl_moment *moment)
{
    int first, month, day, year;
    if (take_month_name(cursor, &month)) {
        take_spaces(cursor);
        take_number(cursor, 2, &day);
        take_one_of(cursor, ",");
        take_spaces(cursor);
        return take_year(cursor, &year) && set_day(year, month, day, moment);
    }
    const int digits = take_number(cursor, 4, &first);
    if (digits != 4)
        return digits && take_year_last(cursor, first, month_first, moment);
    const bool marked = take_one_of(cursor, "-./_");
    const int least = marked ? 1 : 2;
    return take_number(cursor, 2, &month) >= least && (!marked || take_one_of(cursor, "-./_")) &&
           take_number(cursor, 2, &day) >= least && set_day(first, month, day, moment);
}

static int64_t take_fraction_ns(const char **cursor)
{
    int64_t fraction_ns = 0, worth_ns = FL_SECOND_NS;
    if (**cursor && is_digit((*cursor)[1]) && take_one_of(cursor, ".,"))
        for (; is_digit(**cursor); ++*cursor)
            fraction_ns += (worth_ns /= 10) * (**cursor - '0');
    return fraction_ns;
}

static bool take_half_of_day(const char **cursor, int *hours)
{
    take_spaces(cursor);
    if (!**cursor || *hours > 12)
        return false;
    const bool afternoon = take_word(cursor, "PM");
    if (!afternoon && !take_word(cursor, "AM"))
        return false;
    *hours = *hours % 12 + (afternoon ? 12 : 0);
    return true;
}

/* After a date the parts may be joined by any mark, or none; alone they need colons. */
static bool take_clock(const char **cursor, fl_moment *moment)
{
    const bool dated = moment->has_date;
    int parts[3] = {0}, count = 1;
    if (!take_number(cursor, dated ? 2 : 4, &parts[0]))
        return false;
    char mark[2] = "";
    if (strchr(dated ? ":.-_" : ":", **cursor))
        mark[0] = **cursor;
    while (count < 3 && (*mark ? take_one_of(cursor, mark) : is_digit(**cursor)))
        if (take_number(cursor, 2, &parts[count++]) < (*mark ? 1 : 2))
            return false;
    const char *before_fraction = *cursor;
    const int64_t fraction_ns = take_fraction_ns(cursor);
    const bool has_fraction = *cursor != before_fraction;
    const bool has_half = take_half_of_day(cursor, &parts[0]);
    if (count < 2 || (!dated && !*mark) || parts[1] > 59 || parts[2] > 60 ||
        (dated && (parts[0] > 24 || (count == 2 && has_fraction))))
        return false;

    const bool has_hours = count == 3 || dated || has_half;
    const int minutes = parts[0] * 60 + parts[1];
    moment->is_short = !has_hours && !has_fraction;
    moment->time_ns = (has_hours ? minutes * 60 + parts[2] : minutes) * FL_SECOND_NS + fraction_ns;
    return true;
}

static bool take_zone(const char **cursor, fl_moment *moment)
{
    take_spaces(cursor);
    if (!**cursor)
        return true;
    moment->has_zone = true;
    const bool named =
        take_word(cursor, "Z") || take_word(cursor, "UTC") || take_word(cursor, "GMT");
    const int sign = **cursor == '-' ? -1 : 1;
    if (!take_one_of(cursor, "+-"))
        return named;
    int hours, minutes;
    const bool has_hours = take_number(cursor, 2, &hours);
    take_one_of(cursor, ":");
    take_number(cursor, 2, &minutes);
    moment->time_ns -= FL_SECOND_NS * 60 * sign * (hours * 60 + minutes);
    return has_hours && hours <= 14 && minutes <= 59;
}

bool fl_moment_parse(const char *text, bool month_first, fl_moment *moment)
{
    const char *cursor = text;
    *moment = (fl_moment){0};
    if (!take_date(&cursor, month_first, moment))
        cursor = text;
    else if (!*cursor)
        return true;
    else
        take_one_of(&cursor, "Tt_-,");
    take_spaces(&cursor);
    return take_clock(&cursor, moment) && take_zone(&cursor, moment) && !*cursor;
}
