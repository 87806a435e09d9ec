/* Scenarios as a regression suite: each runs on one seed or several, and is shown, in the order
 * given, as soon as it and those before it are done. */
#pragma once

#include "tools/suite/case.h"

enum {
    FL_MAX_SEEDS = 100000,
};

typedef struct {
    const char *const *overrides;
    size_t override_count;
    const uint64_t *first_seed; /* NULL for each scenario's own */
    size_t seeds, jobs;
    bool allow_exec;
} fl_suite_options;

typedef struct {
    const char *path;
    size_t expectations;
    fl_case *cases; /* one for each seed, or just one if the scenario did not load */
    size_t case_count;
} fl_suite_entry;

typedef struct {
    fl_suite_entry *entries; /* those that are done */
    size_t count;
    size_t unfinished;
    size_t totals[FL_CASE_OUTCOMES]; /* of the cases */
} fl_suite;

/* The paths end with NULL, and must outlive the suite. It fails unless all passed or were skipped;
 * free it even then. */
bool fl_suite_run(fl_suite *suite, char *const *paths, const fl_suite_options *options,
                  fl_error *error);
void fl_suite_free(fl_suite *suite);
