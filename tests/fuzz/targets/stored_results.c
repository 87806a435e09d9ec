/* A folder of results, into the report. Form feeds part the input into its files. */
#include "nodes/base/memory.h"
#include "tests/fuzz/fuzz.h"
#include "tools/report/report.h"

void fuzz_stored_results(fuzz_input input)
{
    static const char *const names[] = {"summary.json", "frames.csv", "events.csv",
                                        "constellations.csv", "scenario.yaml"};
    for (size_t i = 0; i < FL_COUNT(names); i++)
        fuzz_write(names[i], fuzz_take_until(&input, '\f'));
    fl_error error = {0};
    if (!fl_report_write_in(".", &error))
        fuzz_require_refusal(&error, FL_BAD_INPUT);
}
