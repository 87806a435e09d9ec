/* The scorer's feed. Records take this one way in, packed, whether they come from other processes
 * or from this one, so the digest cannot depend on which. */
#pragma once

#include "tools/score/results.h"

/* Adds the records of a packed Telemetry message. */
bool fl_feed_results(fl_results *results, const void *telemetry, size_t size, fl_error *error);
