/* A comparison. The loader's check and the scorer's parser must agree on it. */
#include <math.h>
#include <stdlib.h>

#include "nodes/modem/mode.h"
#include "tests/fuzz/fuzz.h"
#include "tools/score/expect/expectation.h"

void fuzz_expectation(fuzz_input input)
{
    char *text = fuzz_string(input);
    fl_error error = {0};
    fl_comparison comparison;
    const bool parsed = fl_comparison_parse(text, &comparison, &error);
    REQUIRE(parsed == fl_expectation_check(text, &error));
    free(text);
    if (!parsed) {
        fuzz_require_refusal(&error, FL_BAD_INPUT);
        return;
    }
    REQUIRE(comparison.reduction == FL_OF_WINDOW ? !!comparison.figure : !!comparison.column);
    REQUIRE(comparison.mode <= FL_MODES);
    REQUIRE(!fl_comparison_holds(&comparison, NAN));
    if (comparison.kind != FL_VALUE_DIGEST)
        REQUIRE(fl_comparison_holds(&comparison, comparison.value) ==
                !!(comparison.orderings & FL_EQUAL));
}
