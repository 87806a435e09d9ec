/* How every command that takes a SCENARIO loads it, with --set and --seed. */
#pragma once

#include "tools/commands/command.h"
#include "tools/scenario/scenario.h"
#include "tools/score/value.h"

/* Rows for a command's table of options. */
/* clang-format off */
#define FL_SCENARIO_OPTIONS                                                                        \
    {"set", "KEY.PATH=VALUE", "override a key of the scenario; may be repeated"},                  \
    {"seed", "N", "override the scenario's seed"}
#define FL_INSECURE_OPTION {"insecure", NULL, "allow listening beyond loopback, for anyone to connect"}
#define FL_JOBS_OPTION {"jobs", "N", "how many runs go on at once (default: one for each core)"}
#define FL_ALLOW_EXEC_OPTION                                                                       \
    {"allow-exec", NULL, "let the scenario start its external controller"}
/* clang-format on */

/* Each --set, and then --seed in the same form. Free the array of texts, even on failure. */
typedef struct {
    const char **texts;
    size_t count;
    char seed[32];
} fl_overrides;

bool fl_overrides_from_arguments(const fl_arguments *arguments, fl_overrides *overrides,
                                 fl_error *error);

/* Release the result with fl_scenario_free. */
fl_scenario *fl_scenario_from_arguments(const fl_arguments *arguments, const char *path,
                                        fl_error *error);

/* The same for a command that runs the link: one that starts a program needs --allow-exec. */
fl_scenario *fl_scenario_to_run(const fl_arguments *arguments, const char *path, fl_error *error);

/* What watch and ctl call a link. Without --name, it goes by its scenario's file. */
bool fl_name_from_arguments(const fl_arguments *arguments, fl_phrase *name, fl_error *error);

/* Fails if the option, which names a file to write, names the scenario. */
bool fl_check_scenario_spared(const fl_arguments *arguments, const char *option, fl_error *error);

bool fl_jobs_from_arguments(const fl_arguments *arguments, size_t *jobs, fl_error *error);

/* Fails for a scenario whose nodes cannot be separate processes. */
bool fl_check_separable(const fl_scenario *scenario, fl_error *error);
