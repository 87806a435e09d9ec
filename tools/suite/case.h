/* What came of one scenario on one seed, in words that the terminal and JUnit share. */
#pragma once

#include "tools/score/summary/summary.h"

/* From the mildest to the gravest. */
typedef enum {
    FL_CASE_SKIPPED, /* nothing could be judged */
    FL_CASE_PASSED,
    FL_CASE_FAILED,
    FL_CASE_ERROR,
    FL_CASE_OUTCOMES,
} fl_case_outcome;

typedef struct {
    fl_case_outcome outcome;
    uint64_t seed;
    double wall_seconds;
    char *details; /* whole lines; NULL if there is nothing to say */
} fl_case;

/* How a case was run, which is how to repeat it. */
typedef struct {
    const char *path;
    const char *const *overrides;
    size_t override_count;
    uint64_t pinned_seed; /* the scenario's own: no other can give the digests that it pins */
    bool runs_command;
} fl_case_origin;

/* The caller frees the details. */
fl_case fl_case_judged(const fl_summary *summary, const fl_case_origin *origin);
fl_case fl_case_in_error(const fl_error *error);
