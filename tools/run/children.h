/* The three nodes as child processes of the launcher. */
#pragma once

#include "nodes/wire/protocol.h"
#include "nodes/wire/transport/endpoint.h"
#include "nodes/wire/transport/loop.h"

/* Starts this executable again, as uv_spawn would; the handle must be closed even on failure. The
 * first word is left for its path. Its stdout is the given descriptor, or nowhere for 0. */
int fl_spawn_self(fl_loop *loop, uv_process_t *process, char **words, int output,
                  uv_exit_cb on_end);

typedef struct fl_children fl_children;

/* With allow_exec they may run the command in the scenario that the hub gives them. */
fl_children *fl_children_start(fl_loop *loop, const fl_endpoint *hub, bool allow_exec,
                               fl_error *error);

/* Fails, saying which and how, if one has exited. */
bool fl_children_check(const fl_children *children, fl_error *error);

bool fl_children_running(const fl_children *children);

/* Kills those that are still running, waits for them, and frees the rest. Takes NULL too. */
void fl_children_end(fl_children *children);
