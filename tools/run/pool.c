#include "tools/run/pool.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/wire/transport/loop.h"
#include "tools/run/in_process.h"
#include "tools/scenario/exec.h"

typedef struct {
    fl_job_source source;
    fl_loop *loop;
    uv_async_t thread_ended; /* only wakes the loop */
    atomic_bool stopping;

    pthread_mutex_t lock; /* over the source, and all below */
    pthread_cond_t job_ended;
    size_t threads, busy;
    fl_error failure; /* the first */
} thread_pool;

typedef struct {
    thread_pool *pool;
    fl_job *job;
} assignment;

static void stop(thread_pool *pool, const fl_error *reason)
{
    if (!atomic_exchange(&pool->stopping, true))
        pool->failure = *reason;
}

static bool is_wanted(void *context, fl_error *error)
{
    const assignment *work = context;
    if (work->pool->stopping)
        return fl_fail(error, FL_INTERRUPTED, "interrupted");
    return !work->job->enough || fl_fail(error, FL_DONE, "the run has gone far enough");
}

static bool before_period(void *context, const fl_cores *cores, fl_error *error)
{
    (void)cores;
    return is_wanted(context, error);
}

bool fl_pool_admits(const fl_scenario *scenario, bool allow_exec, fl_error *error)
{
    if (isinf(scenario->duration_s))
        return fl_fail(error, FL_BAD_INPUT,
                       "'duration: forever' needs someone to stop it; give it a duration");
    return fl_permit_command(scenario, allow_exec, error);
}

static void run_job(thread_pool *pool, fl_job *job)
{
    const uint64_t started_ns = fl_now_ns();
    if (!fl_pool_admits(&job->scenario, job->allow_exec, &job->error))
        return;
    job->results = fl_results_create(&job->scenario, NULL, &job->error);
    if (!job->results)
        return;
    fl_results_observe(job->results, job->observer);
    const bool ran = fl_run_in_process(&job->scenario, job->results, before_period, is_wanted,
                                       &(assignment){pool, job}, &job->error) ||
                     job->error.status == FL_DONE;
    job->wall_seconds = (double)(fl_now_ns() - started_ns) / 1e9;
    if (ran && fl_results_finish(job->results, job->wall_seconds, &job->error)) {
        job->error = (fl_error){0};
        return;
    }
    fl_results_destroy(job->results);
    job->results = NULL;
}

/* With the lock held. While others are busy, their results may yet call for more work. */
static fl_job *wait_for_job(thread_pool *pool)
{
    while (!pool->stopping) {
        fl_job *job = pool->source.next(pool->source.context);
        if (job || !pool->busy)
            return job;
        pthread_cond_wait(&pool->job_ended, &pool->lock);
    }
    return NULL;
}

static void *work(void *context)
{
    thread_pool *pool = context;
    pthread_mutex_lock(&pool->lock);
    for (fl_job *job; (job = wait_for_job(pool));) {
        pool->busy++;
        pthread_mutex_unlock(&pool->lock);
        run_job(pool, job);
        pthread_mutex_lock(&pool->lock);
        pool->busy--;

        fl_results *results = job->results;
        fl_error error;
        if (!pool->source.finish(pool->source.context, job, &error))
            stop(pool, &error);
        fl_results_destroy(results);
        pthread_cond_broadcast(&pool->job_ended);
    }
    if (--pool->threads == 0)
        uv_async_send(&pool->thread_ended);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* With the lock held, which it lends to the threads while it sleeps. */
static void supervise(thread_pool *pool)
{
    while (pool->threads) {
        pthread_mutex_unlock(&pool->lock);
        fl_loop_wait(pool->loop, fl_now_ns() + 100 * FL_MILLISECOND_NS);
        pthread_mutex_lock(&pool->lock);
        fl_error error;
        if (!fl_loop_check_signals(pool->loop, &error) ||
            (pool->source.tick && !pool->source.tick(pool->source.context, &error)))
            stop(pool, &error);
    }
}

/* No result depends on the number of threads, so it makes do with those that the system grants. */
static void run_threads(thread_pool *pool, size_t wanted)
{
    pthread_t *threads = fl_alloc(wanted, sizeof *threads);
    size_t started = 0;
    int cause = 0;
    pthread_mutex_lock(&pool->lock);
    while (started < wanted && !(cause = pthread_create(&threads[started], NULL, work, pool)))
        started++;
    if (!started)
        fl_fail(&pool->failure, FL_RUN_BROKE, "cannot start a thread: %s", strerror(cause));
    pool->threads = started;
    supervise(pool);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    free(threads);
}

bool fl_pool_run(size_t threads, fl_job_source source, fl_error *error)
{
    thread_pool pool = {
        .source = source,
        .loop = fl_loop_create(error),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .job_ended = PTHREAD_COND_INITIALIZER,
    };
    if (!pool.loop)
        return false;
    const int status = uv_async_init(fl_loop_uv(pool.loop), &pool.thread_ended, NULL);
    if (status == 0) {
        run_threads(&pool, threads);
        uv_close((uv_handle_t *)&pool.thread_ended, NULL);
    } else {
        fl_fail(&pool.failure, FL_RUN_BROKE, "cannot start the threads: %s", uv_strerror(status));
    }
    fl_loop_destroy(pool.loop);
    *error = pool.failure;
    return error->status == FL_DONE;
}
