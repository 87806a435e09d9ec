/* A scenario file, from its bytes through the YAML tree to the compiled scenario. */
#include "tests/fuzz/scenarios.h"

void fuzz_scenario(fuzz_input input)
{
    fuzz_write_text("log.csv", "time,snr\n0,10\n0.5,12.5\n1,7\n");
    fuzz_write("input.yaml", input);
    fuzz_try_loading(NULL);
}
