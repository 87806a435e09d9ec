/* The cure for a misspelt name: the nearest valid one or, if none is near, all of them. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"

/* The name that the word is most likely a slip for, or NULL if none is near. */
const char *fl_nearest_name(const char *word, const char *const *names, size_t count);

/* Fails as bad input with "unknown WHAT 'word'; did you mean 'name'?", or with the choices. */
bool fl_fail_unknown(fl_error *error, const char *what, const char *word, const char *const *names,
                     size_t count);
