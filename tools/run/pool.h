/* Many runs at once, each in one process, on a pool of threads that Ctrl-C stops cleanly. */
#pragma once

#include <stdatomic.h>

#include "tools/score/results.h"

enum {
    FL_MAX_JOBS = 1024,
};

/* One run. Its owner makes it the first member of a struct of its own. */
typedef struct {
    fl_scenario scenario; /* a shallow copy, so that the seed can be the job's own */
    fl_observer observer;
    bool allow_exec;    /* without it, a scenario that starts a program is refused */
    atomic_bool enough; /* anyone may set it, to end the run after the period in hand */

    /* What came of it: the finished results and an empty error, or NULL and the error. */
    fl_results *results;
    fl_error error;
    double wall_seconds;
} fl_job;

/* Fails for a scenario that lasts for ever, or would start a program without leave. */
bool fl_pool_admits(const fl_scenario *scenario, bool allow_exec, fl_error *error);

/* The owner's part. The pool never calls two of these at once, so they need no locks. */
typedef struct {
    /* NULL if there is nothing to start until another job ends. */
    fl_job *(*next)(void *context);
    /* Takes back every job. The results last only for the call. Failing stops the pool. */
    bool (*finish)(void *context, fl_job *job, fl_error *error);
    /* Called ten times a second; it may be NULL. */
    bool (*tick)(void *context, fl_error *error);
    void *context;
} fl_job_source;

/* Runs jobs until the source has no more. Once a signal has come or the source has failed, the
 * jobs under way come back with FL_INTERRUPTED. */
bool fl_pool_run(size_t threads, fl_job_source source, fl_error *error);
