/* The manual page's reference of commands, written from their table. */
#pragma once

#include "tools/commands/command.h"

/* Prints scdoc, which tools/package/ sets into the page. The commands end with NULL. */
void fl_print_manual(const fl_command *const *commands);
