/* What may come next on a command line, worked out from the tables of commands, keys and modes.
 * The shell asks through `fadelink --complete WORD...`, so its script never goes stale. */
#pragma once

#include "tools/commands/command.h"

/* The words follow "fadelink" and end with the one being typed; as in bash, each "=" is a word of
 * its own. Prints a candidate on each line, and "/" if a file's name would do. Both lists end with
 * NULL. */
void fl_print_completions(const fl_command *const *commands, char *const *words);
