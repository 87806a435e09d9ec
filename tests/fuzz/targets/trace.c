/* A trace. The input's first line holds the trace's keys, and the rest is its file. */
#include "nodes/base/memory.h"
#include "tests/fuzz/scenarios.h"

void fuzz_trace(fuzz_input input)
{
    char *keys = fuzz_string(fuzz_take_until(&input, '\n'));
    char *scenario = fl_format("timeline: [{trace: {file: log.csv, %s}}]", keys);
    fuzz_write_text("input.yaml", scenario);
    fuzz_write("log.csv", input);
    fuzz_try_loading(NULL);
    free(scenario);
    free(keys);
}
