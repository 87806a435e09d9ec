/* cmocka, with the headers that it needs first, and float assertions that fail on NaN. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    assert_between(value, (expected) - (tolerance), (expected) + (tolerance))

static inline void check_between(double value, double low, double high, const char *text,
                                 const char *file, int line)
{
    if (!(value >= low && value <= high)) {
        print_error("%s is %.17g, outside [%.17g, %.17g]\n", text, value, low, high);
        _fail(file, line);
    }
}
