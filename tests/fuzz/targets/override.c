/* The argument of --set, over a scenario that has an entry in each of its lists. */
#include <stdlib.h>

#include "tests/fuzz/scenarios.h"

void fuzz_override(fuzz_input input)
{
    fuzz_write_text("log.csv", "time,snr\n0,10\n0.5,12.5\n1,7\n");
    fuzz_write_text("input.yaml",
                    "transmitter: {power_table: [{below: 0.1, step: -1dB}, {step: 1dB}]}\n"
                    "channel: {fading: rician, multipath: [{delay: 0s}, {delay: 2us}]}\n"
                    "timeline: [{at: 1s, loss: 3dB}, {trace: {file: log.csv, sets: snr}}]\n"
                    "expect: [fer < 1%, {to: 2s, that: ber == 0}]\n");
    char *override = fuzz_string(input);
    fuzz_try_loading(override);
    free(override);
}
