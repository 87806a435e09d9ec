/* Another program, started in a process group of its own that cannot outlive this process, however
 * this one ends. Its input is empty, and all that it prints goes to stderr. */
#pragma once

#include "nodes/base/error.h"
#include "proto/messages.h"

typedef struct fl_program fl_program;

/* Runs the command in its folder, with the endpoint in FADELINK_CONTROLLER. */
fl_program *fl_program_start(const Fadelink__External *settings, const char *endpoint,
                             fl_error *error);

/* Fails, saying how, once it has ended. */
bool fl_program_check(fl_program *program, fl_error *error);

/* Kills whatever is left of its group. Takes NULL too. */
void fl_program_end(fl_program *program);
