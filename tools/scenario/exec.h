/* The program that a scenario would start, and the user's leave to start it. */
#pragma once

#include <stdio.h>

#include "nodes/base/error.h"
#include "proto/messages.h"

/* Whether a run would start a program. */
bool fl_runs_command(const fl_scenario *scenario);

/* Writes the command and its folder, quoted so that nothing in them can hide. */
void fl_write_command(const fl_scenario *scenario, FILE *file);

/* Scenarios get passed around, so one that would start a program fails, showing the command,
 * unless the user has allowed that. */
bool fl_permit_command(const fl_scenario *scenario, bool allowed, fl_error *error);
