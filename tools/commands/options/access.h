/* How commands take the keys, or the --insecure, that let them go beyond loopback. */
#pragma once

#include "nodes/wire/transport/access.h"
#include "tools/commands/command.h"
#include "tools/run/run.h"

/* Rows for a command's table of options. */
/* clang-format off */
#define FL_KEY_OPTIONS                                                                             \
    {"key", "FILE", "this process's secret key, from 'fadelink keygen'"},                          \
    {"insecure", NULL, "go beyond loopback without keys, open to anyone"}
#define FL_CLIENT_ACCESS_OPTIONS                                                                   \
    FL_KEY_OPTIONS,                                                                                \
    {"server-key", "FILE", "the launcher's public key"}
#define FL_LAUNCHER_ACCESS_OPTIONS                                                                 \
    {"control", "ENDPOINT", "where watch and ctl may --connect, as from another host"},            \
    FL_KEY_OPTIONS,                                                                                \
    {"allow", "FILE", "the public keys that may connect; may be repeated"}
/* clang-format on */

bool fl_client_access_from_arguments(const fl_arguments *arguments, fl_access *access,
                                     fl_error *error);

/* What a run's options point to. */
typedef struct {
    fl_endpoint listen, control;
    fl_allowed_keys allowed;
} fl_entrances;

/* Reads --listen and the options above into a run's options, whose spawn must have been set. */
bool fl_launcher_access_from_arguments(const fl_arguments *arguments, fl_run_options *options,
                                       fl_entrances *entrances, fl_error *error);
