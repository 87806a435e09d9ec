/* A quantity of every kind. What parses must be finite, and read back exactly once formatted. */
#include <math.h>
#include <stdlib.h>

#include "nodes/base/units.h"
#include "tests/fuzz/fuzz.h"

static void require_round_trip(double value, fl_unit unit)
{
    fl_error error = {0};
    double again;
    REQUIRE(isfinite(value));
    REQUIRE_DONE(fl_quantity_parse(fl_quantity_format(value, unit).text, unit, &again, &error),
                 &error);
    REQUIRE(again == value);
}

void fuzz_units(fuzz_input input)
{
    char *text = fuzz_string(input);
    fl_error error = {0};
    double value;
    for (fl_unit unit = FL_UNIT_NONE; unit <= FL_UNIT_RATIO; unit++) {
        if (fl_quantity_parse(text, unit, &value, &error))
            require_round_trip(value, unit);
        else
            fuzz_require_refusal(&error, FL_BAD_INPUT);
    }
    fl_unit found;
    const bool is_quantity = fl_quantity_parse_any(text, &found, &value, &error);
    if (is_quantity)
        require_round_trip(value, found);
    uint64_t whole;
    if (fl_whole_parse(text, &whole, &error) && is_quantity)
        REQUIRE(found == FL_UNIT_NONE && value == (double)whole);
    free(text);
}
