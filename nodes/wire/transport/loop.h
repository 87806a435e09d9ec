/* A process's event loop. Its callbacks only note what happened: the caller tries its sockets,
 * waits here if none is ready, and tries again, so the logic reads top to bottom and errors return
 * in the usual way. */
#pragma once

#include <stdint.h>
#include <uv.h>

#include "nodes/base/error.h"

#define FL_MILLISECOND_NS UINT64_C(1000000)
#define FL_SECOND_NS UINT64_C(1000000000)
#define FL_NEVER UINT64_MAX

typedef struct fl_loop fl_loop;

/* While it exists it catches SIGINT, SIGTERM and, unless that is being ignored, SIGHUP. */
fl_loop *fl_loop_create(fl_error *error);

/* Its sockets must have been closed. If a signal came, they all stay blocked, so that a second
 * cannot cut short what the process still has to write. */
void fl_loop_destroy(fl_loop *loop);

/* Sleeps until something may have happened, or until the deadline on the clock of fl_now_ns. A
 * deadline in the past only collects what is waiting. */
void fl_loop_wait(fl_loop *loop, uint64_t deadline_ns);

/* Fails with FL_INTERRUPTED once a wait has seen one of the signals. */
bool fl_loop_check_signals(const fl_loop *loop, fl_error *error);

uv_loop_t *fl_loop_uv(fl_loop *loop);

/* The ZeroMQ context, whose threads start with its first socket. */
void *fl_loop_zmq(fl_loop *loop);

/* A monotonic clock. */
uint64_t fl_now_ns(void);
