/* fadelink rx --from: the receiver alone, on a recording or any other source of samples. */
#pragma once

#include "tools/commands/options/input.h"

/* Rows for rx's table of options. */
/* clang-format off */
#define FL_RX_FROM_OPTIONS                                                                         \
    {"from", "FILE", "decode this recording, or any other input that impair takes"},               \
    FL_INPUT_OPTIONS,                                                                              \
    {"payload", "FILE", "write the payloads of the intact frames here"},                           \
    {"json", NULL, "print the rows and the summary as JSON"}
/* clang-format on */

/* Whether any of those options was given. */
bool fl_rx_from_is_meant(const fl_arguments *arguments);

bool fl_rx_from(const fl_arguments *arguments, fl_error *error);
