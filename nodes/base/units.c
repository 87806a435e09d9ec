#include "nodes/base/units.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"

/* One of these is factor * 10^exponent of its kind's first unit. */
typedef struct {
    const char *name;
    fl_unit unit;
    int exponent;
    double factor;
    bool written; /* Those that we write come first in their kind, largest first. */
} spelling;

static const spelling spellings[] = {
    {"", FL_UNIT_NONE, 0, 1, true},
    {"s", FL_UNIT_SECONDS, 0, 1, true},
    {"ms", FL_UNIT_SECONDS, -3, 1, true},
    {"us", FL_UNIT_SECONDS, -6, 1, true},
    {"ns", FL_UNIT_SECONDS, -9, 1, true},
    {"\u00b5s", FL_UNIT_SECONDS, -6, 1, false}, /* the micro sign */
    {"\u03bcs", FL_UNIT_SECONDS, -6, 1, false}, /* the Greek letter */
    {"sec", FL_UNIT_SECONDS, 0, 1, false},
    {"min", FL_UNIT_SECONDS, 0, 60, false},
    {"h", FL_UNIT_SECONDS, 0, 3600, false},
    {"GHz", FL_UNIT_HERTZ, 9, 1, true},
    {"MHz", FL_UNIT_HERTZ, 6, 1, true},
    {"kHz", FL_UNIT_HERTZ, 3, 1, true},
    {"Hz", FL_UNIT_HERTZ, 0, 1, true},
    {"mHz", FL_UNIT_HERTZ, -3, 1, false},
    {"GBd", FL_UNIT_BAUD, 9, 1, true},
    {"MBd", FL_UNIT_BAUD, 6, 1, true},
    {"kBd", FL_UNIT_BAUD, 3, 1, true},
    {"Bd", FL_UNIT_BAUD, 0, 1, true},
    {"Mbaud", FL_UNIT_BAUD, 6, 1, false},
    {"kbaud", FL_UNIT_BAUD, 3, 1, false},
    {"baud", FL_UNIT_BAUD, 0, 1, false},
    {"Gbps", FL_UNIT_BPS, 9, 1, true},
    {"Mbps", FL_UNIT_BPS, 6, 1, true},
    {"kbps", FL_UNIT_BPS, 3, 1, true},
    {"bps", FL_UNIT_BPS, 0, 1, true},
    {"Gbit/s", FL_UNIT_BPS, 9, 1, false},
    {"Mbit/s", FL_UNIT_BPS, 6, 1, false},
    {"kbit/s", FL_UNIT_BPS, 3, 1, false},
    {"bit/s", FL_UNIT_BPS, 0, 1, false},
    {"dB", FL_UNIT_DB, 0, 1, true},
    {"deg", FL_UNIT_DEGREES, 0, 1, true},
    {"\u00b0", FL_UNIT_DEGREES, 0, 1, false},
    {"\u00ba", FL_UNIT_DEGREES, 0, 1, false}, /* the ordinal sign, often typed for degrees */
    {"rad", FL_UNIT_DEGREES, 0, 180 / M_PI, false},
    {"%", FL_UNIT_RATIO, -2, 1, true},
};

static const char *const wanted[] = {
    [FL_UNIT_NONE] = "a number with no unit",
    [FL_UNIT_SECONDS] = "a time in s, ms, us, ns, min or h",
    [FL_UNIT_HERTZ] = "a frequency in Hz, kHz or MHz",
    [FL_UNIT_BAUD] = "a symbol rate in Bd, kBd or MBd",
    [FL_UNIT_BPS] = "a bit rate in bps, kbps or Mbps",
    [FL_UNIT_DB] = "a level in dB",
    [FL_UNIT_DEGREES] = "an angle in deg or rad",
    [FL_UNIT_RATIO] = "a share such as 1% or 0.01",
};

/* A quantity taken apart, before any rounding. */
typedef struct {
    char digits[80]; /* with the sign and the point */
    long exponent;
    char unit[16];
} pieces;

/* Steps over one of the NULL-ended marks, if the text begins with one. */
static bool skip(const char **text, const char *const *marks)
{
    for (; *marks; marks++) {
        if (strncmp(*text, *marks, strlen(*marks)) == 0) {
            *text += strlen(*marks);
            return true;
        }
    }
    return false;
}

/* Word processors put no-break and thin spaces before a unit. */
static const char *after_spaces(const char *text)
{
    static const char *const spaces[] = {" ", "\t", "\u00a0", "\u2009", "\u202f", NULL};
    while (skip(&text, spaces))
        continue;
    return text;
}

static size_t count_digits(const char *text)
{
    return strspn(text, "0123456789");
}

static const char *after_exponent(const char *text, long *exponent)
{
    *exponent = 0;
    if (tolower((unsigned char)*text) != 'e')
        return text;
    if (!count_digits(text + 1 + (text[1] == '-' || text[1] == '+')))
        return text;
    char *end;
    /* Beyond these bounds every double is zero or infinite; within them sums cannot overflow. */
    *exponent = (long)fmax(-9999, fmin(9999, (double)strtol(text + 1, &end, 10)));
    return end;
}

static bool take_apart(const char *text, pieces *out)
{
    static const char *const minus_signs[] = {"-", "\u2212", "\u2013", NULL};
    text = after_spaces(text);
    const bool negative = skip(&text, minus_signs);
    text += !negative && *text == '+';

    const size_t whole = count_digits(text);
    const size_t length = whole + (text[whole] == '.' ? 1 + count_digits(text + whole + 1) : 0);
    if ((!whole && length < 2) || length + 2 > sizeof out->digits)
        return false;
    snprintf(out->digits, sizeof out->digits, "%s%.*s", negative ? "-" : "", (int)length, text);

    text = after_spaces(after_exponent(text + length, &out->exponent));
    size_t unit_length = 0;
    while (*after_spaces(text + unit_length) && unit_length + 1 < sizeof out->unit)
        unit_length++;
    snprintf(out->unit, sizeof out->unit, "%.*s", (int)unit_length, text);
    return true;
}

/* Case is forgiven where it leaves no doubt: "mhz" fits both MHz and mHz, and "MBps" is bytes. */
static const spelling *spelling_named(const char *name)
{
    const spelling *found = NULL;
    size_t matches = 0;
    for (const spelling *s = spellings; s < spellings + FL_COUNT(spellings); s++) {
        if (strcmp(name, s->name) == 0)
            return s;
        if (strcasecmp(name, s->name) == 0 && !strstr(name, "Bps")) {
            found = s;
            matches++;
        }
    }
    return matches == 1 ? found : NULL;
}

static bool fail_unit(const char *text, const pieces *parts, const char *want, fl_error *error)
{
    if (parts->unit[0] == ',' && count_digits(parts->unit + 1))
        return fl_fail(error, FL_BAD_INPUT,
                       "'%.60s' has a comma; write decimals with a point, and no thousands mark",
                       text);
    if (strcasecmp(parts->unit, "mhz") == 0 && !spelling_named(parts->unit))
        return fl_fail(error, FL_BAD_INPUT, "'%.60s' is ambiguous; write MHz or mHz", text);
    return fl_fail(error, FL_BAD_INPUT, "'%.60s' has the wrong unit; expected %s", text, want);
}

static bool parse(const char *text, const char *want, pieces *parts, fl_unit *unit, double *value,
                  fl_error *error)
{
    if (!take_apart(text, parts))
        return fl_fail(error, FL_BAD_INPUT, "'%.60s' is not %s", text, want);
    const spelling *found = spelling_named(parts->unit);
    if (!found)
        return fail_unit(text, parts, want, error);
    char number[sizeof parts->digits + 24];
    snprintf(number, sizeof number, "%se%ld", parts->digits, parts->exponent + found->exponent);
    /* Adding zero turns -0 into 0. */
    *value = strtod(number, NULL) * found->factor + 0.0;
    *unit = found->unit;
    return isfinite(*value) || fl_fail(error, FL_BAD_INPUT, "'%.60s' is too large", text);
}

bool fl_quantity_parse_any(const char *text, fl_unit *unit, double *value, fl_error *error)
{
    pieces parts;
    return parse(text, "a number such as 20, 1%, -3dB or 50ms", &parts, unit, value, error);
}

bool fl_quantity_parse(const char *text, fl_unit unit, double *value, fl_error *error)
{
    pieces parts;
    fl_unit found = FL_UNIT_NONE;
    if (!parse(text, wanted[unit], &parts, &found, value, error))
        return false;
    if (found == unit)
        return true;
    if (found != FL_UNIT_NONE)
        return fail_unit(text, &parts, wanted[unit], error);
    if (unit == FL_UNIT_RATIO || (*value == 0 && unit != FL_UNIT_DB))
        return true;
    return fl_fail(error, FL_BAD_INPUT, "'%.60s' needs a unit, as in %s; expected %s", text,
                   fl_quantity_format(*value, unit).text, wanted[unit]);
}

bool fl_whole_parse(const char *text, uint64_t *value, fl_error *error)
{
    const char *digits = after_spaces(text);
    digits += *digits == '+';
    if (count_digits(digits)) {
        char *end;
        errno = 0;
        *value = strtoull(digits, &end, strncasecmp(digits, "0x", 2) == 0 ? 16 : 10);
        if (errno == ERANGE)
            return fl_fail(error, FL_BAD_INPUT, "'%.60s' is above the largest whole number, 2^64-1",
                           text);
        if (!*after_spaces(end))
            return true;
    }
    /* Forms such as 1e6 and 2048.0 pass through a double, which is exact only below 2^53. */
    double real = 0;
    if (!fl_quantity_parse(text, FL_UNIT_NONE, &real, error) || real < 0 || real >= 0x1p53 ||
        real != floor(real))
        return fl_fail(error, FL_BAD_INPUT, "'%.60s' is not a whole number, 0 or more", text);
    *value = (uint64_t)real;
    return true;
}

/* The largest written unit that leaves a digit before the point, or else the smallest. */
static const spelling *spelling_for(fl_unit unit, int exponent)
{
    const spelling *best = spellings;
    for (const spelling *s = spellings; s < spellings + FL_COUNT(spellings); s++) {
        if (s->unit != unit || !s->written)
            continue;
        best = s;
        if (s->exponent <= exponent)
            break;
    }
    return best;
}

fl_quantity_text fl_quantity_round(double value, fl_unit unit, int digits)
{
    /* The point is moved in the text, because scaling the double would round it again. */
    char figures[32];
    snprintf(figures, sizeof figures, "%.*e", digits - 1, fabs(value));
    const char *mark = strchr(figures, 'e');
    const int exponent = mark ? (int)strtol(mark + 1, NULL, 10) : 0;
    if (figures[1] == '.')
        memmove(figures + 1, figures + 2, strlen(figures + 1));
    int count = (int)count_digits(figures);
    while (count > 1 && figures[count - 1] == '0')
        count--;

    const spelling *written = spelling_for(unit, exponent);
    const int whole = value == 0 ? 1 : exponent - written->exponent + 1;
    const char *sign = value < 0 ? "-" : "", *name = written->name, *zeros = "000000000000000";
    fl_quantity_text out;
    if (whole < -4 || whole > 15)
        snprintf(out.text, sizeof out.text, "%s%c%s%.*se%d%s", sign, figures[0],
                 count > 1 ? "." : "", count - 1, figures + 1, whole - 1, name);
    else if (whole <= 0)
        snprintf(out.text, sizeof out.text, "%s0.%.*s%.*s%s", sign, -whole, zeros, count, figures,
                 name);
    else if (whole >= count)
        snprintf(out.text, sizeof out.text, "%s%.*s%.*s%s", sign, count, figures, whole - count,
                 zeros, name);
    else
        snprintf(out.text, sizeof out.text, "%s%.*s.%.*s%s", sign, whole, figures, count - whole,
                 figures + whole, name);
    return out;
}

fl_quantity_text fl_quantity_format(double value, fl_unit unit)
{
    /* A double that fewer than 15 digits describe shows them, then zeros, when rounded to 15. */
    int digits = 15;
    for (char text[32]; digits < 17; digits++) {
        snprintf(text, sizeof text, "%.*e", digits - 1, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return fl_quantity_round(value, unit, digits);
}
