#include "nodes/wire/transport/loop.h"

#include <assert.h>
#include <malloc.h>
#include <signal.h>
#include <zmq.h>

#include "nodes/base/memory.h"

static const int caught_signals[] = {SIGINT, SIGTERM, SIGHUP};

struct fl_loop {
    uv_loop_t uv;
    uv_timer_t deadline;
    uv_signal_t signals[FL_COUNT(caught_signals)];
    void *zmq;
    bool interrupted;
};

static void on_signal(uv_signal_t *handle, int number)
{
    (void)number;
    fl_loop *loop = handle->data;
    loop->interrupted = true;
}

/* Timers run before the poll as well as after it, so this must keep the poll from blocking. */
static void on_deadline(uv_timer_t *timer)
{
    uv_stop(timer->loop);
}

static bool is_under_nohup(void)
{
    struct sigaction action;
    return sigaction(SIGHUP, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

/* ZeroMQ allocates every message anew. By default glibc would hand that memory back to the kernel
 * each time, and the next message would fault it in again. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 8 << 20);
#endif
}

fl_loop *fl_loop_create(fl_error *error)
{
    keep_freed_memory();
    fl_loop *loop = fl_alloc(1, sizeof *loop);
    loop->zmq = zmq_ctx_new();
    const int status = loop->zmq ? uv_loop_init(&loop->uv) : -zmq_errno();
    if (status != 0) {
        fl_fail(error, FL_RUN_BROKE, "cannot start an event loop: %s", uv_strerror(status));
        zmq_ctx_term(loop->zmq);
        free(loop);
        return NULL;
    }
    uv_timer_init(&loop->uv, &loop->deadline);
    for (size_t i = 0; i < FL_COUNT(caught_signals); i++) {
        uv_signal_init(&loop->uv, &loop->signals[i]);
        loop->signals[i].data = loop;
        if (caught_signals[i] != SIGHUP || !is_under_nohup())
            uv_signal_start(&loop->signals[i], on_signal, caught_signals[i]);
    }
    return loop;
}

static void block_signals(void)
{
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < FL_COUNT(caught_signals); i++)
        sigaddset(&set, caught_signals[i]);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
}

void fl_loop_destroy(fl_loop *loop)
{
    if (!loop)
        return;
    if (loop->interrupted)
        block_signals();
    while (zmq_ctx_term(loop->zmq) != 0 && zmq_errno() == EINTR)
        continue;
    uv_close((uv_handle_t *)&loop->deadline, NULL);
    for (size_t i = 0; i < FL_COUNT(caught_signals); i++)
        uv_close((uv_handle_t *)&loop->signals[i], NULL);
    uv_run(&loop->uv, UV_RUN_DEFAULT);
    const int status = uv_loop_close(&loop->uv);
    assert(status == 0);
    (void)status;
    free(loop);
}

void fl_loop_wait(fl_loop *loop, uint64_t deadline_ns)
{
    const uint64_t now_ns = fl_now_ns();
    if (deadline_ns <= now_ns) {
        uv_run(&loop->uv, UV_RUN_NOWAIT);
        return;
    }
    /* Timers count whole milliseconds. Rounding up spares the caller a spin through the rest. */
    uv_update_time(&loop->uv);
    uv_timer_start(&loop->deadline, on_deadline, (deadline_ns - now_ns) / FL_MILLISECOND_NS + 1, 0);
    uv_run(&loop->uv, UV_RUN_ONCE);
    uv_timer_stop(&loop->deadline);
}

bool fl_loop_check_signals(const fl_loop *loop, fl_error *error)
{
    return !loop->interrupted || fl_fail(error, FL_INTERRUPTED, "interrupted");
}

uv_loop_t *fl_loop_uv(fl_loop *loop)
{
    return &loop->uv;
}

void *fl_loop_zmq(fl_loop *loop)
{
    return loop->zmq;
}

uint64_t fl_now_ns(void)
{
    return uv_hrtime();
}
