/* How the commands that attach to a running link find it. */
#pragma once

#include "control/client.h"
#include "tools/commands/options/access.h"

/* Rows for a command's table of options. */
/* clang-format off */
#define FL_LINK_OPTIONS                                                                            \
    {"name", "NAME", "the link, if several are running"},                                          \
    {"connect", "ENDPOINT", "its control socket, in place of its name"},                        \
    FL_CLIENT_ACCESS_OPTIONS
/* clang-format on */

/* The name is from an operand, or NULL. Close the client even on failure. */
bool fl_attach(const fl_arguments *arguments, const char *name, fl_client *client, fl_error *error);
