/* Which files a suite is made of. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"

/* Each path that is not a folder, and in order of name the .yaml, .yml and .json files below each
 * that is, leaving out hidden files and folders of results. A folder with none is an error. The
 * list ends with NULL; release it with fl_free_list. */
char **fl_find_scenarios(const char *const *paths, size_t count, fl_error *error);
