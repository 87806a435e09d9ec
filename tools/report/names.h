/* Numbers the names that a file uses, such as its modes, in the order that they turn up. The page
 * takes names from the files, so it shows those that a later version adds. */
#pragma once

#include <jansson.h>
#include <string.h>

#include "tools/score/value.h"

/* A set of this many is a whole number that a float holds exactly. */
enum {
    FL_MAX_NAMES = 24,
};

/* Finds the name in a JSON array, or adds it. */
static inline bool fl_number_name(json_t *names, const char *name, unsigned *number,
                                  fl_error *error)
{
    for (*number = 0; *number < json_array_size(names); ++*number)
        if (strcmp(json_string_value(json_array_get(names, *number)), name) == 0)
            return true;
    if (*number == FL_MAX_NAMES)
        return fl_fail(error, FL_BAD_INPUT, "a column has over %d different names", FL_MAX_NAMES);
    return json_array_append_new(names, json_string(name)) == 0 ||
           fl_fail(error, FL_BAD_INPUT, "the name '%s' is not UTF-8", fl_plain_phrase(name).text);
}
