/* summary.json, read back and checked, and its figures in the words that a run prints. */
#pragma once

#include <jansson.h>

#include "nodes/base/error.h"

/* Fails as bad input if the folder holds no results, damaged ones or those of a newer format. Each
 * expectation gains `measured_text`. */
json_t *fl_stored_summary_read(const char *folder, fl_error *error);

/* {key: {text, help, minor}} for each key that holds a single value, whether or not this version
 * knows it. A minor one is a zero that is not worth a line. */
json_t *fl_stored_summary_figures(json_t *summary);
