/* The scenarios that come with fadelink, which a bare name such as "demo" stands for. */
#pragma once

#include "nodes/base/error.h"

/* Their folder, or NULL if there is none. It is sought from where the executable is, so that an
 * installation may be moved. The caller frees it. */
char *fl_supplied_folder(void);

/* Their names in order, ending with NULL; release the list with fl_free_list. */
char **fl_supplied_names(void);

/* The path that a SCENARIO argument stands for, which the caller frees. A word with a dot or a
 * slash is a path already. Any other is the first that exists of the file NAME, the file NAME.yaml
 * and the supplied scenario; if none does, it fails with the nearest name. */
char *fl_scenario_locate(const char *word, fl_error *error);
