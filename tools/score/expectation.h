/* Expectations: comparisons such as "fer < 2%" or "mean(power_db) > -1dB". */
#pragma once

#include "nodes/base/error.h"

/* Whether the text is a comparison that the scorer can judge. The message names the cause, and
 * the nearest valid name, but not the file or line. */
bool fl_expectation_check(const char *text, fl_error *error);
