#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/radio/file.h"

typedef struct {
    fl_sink base;
    int file;
    const char *name;
} file_sink;

bool fl_refuse_terminal(int stream, fl_error *error)
{
    const bool input = stream == STDIN_FILENO;
    return !isatty(stream) ||
           fl_fail(error, FL_BAD_INPUT,
                   "samples are binary, so they go through files or pipes, not a terminal: add %s",
                   input ? "< in.cf32" : "> out.cf32");
}

bool fl_fail_to_write(const char *name, int reason, fl_error *error)
{
    if (reason == EPIPE)
        return fl_fail(error, FL_RUN_BROKE,
                       "the reader of %s closed the pipe before the input ended", name);
    return fl_fail(error, FL_RUN_BROKE, "cannot write to %s: %s", name, strerror(reason));
}

static bool write_file(fl_sink *base, const fl_chunk *chunk, fl_error *error)
{
    const file_sink *sink = (file_sink *)base;
    const uint8_t *next = (const uint8_t *)chunk->samples;
    for (size_t left = chunk->count * sizeof *chunk->samples; left;) {
        const ssize_t written = write(sink->file, next, left);
        if (written >= 0) {
            next += written;
            left -= (size_t)written;
        } else if (errno != EAGAIN && errno != EINTR) {
            return fl_fail_to_write(sink->name, errno, error);
        } else if (!fl_edge_wait_for_file(base->edge, sink->file, POLLOUT, error)) {
            return false;
        }
    }
    return true;
}

static bool close_file(fl_sink *base, fl_error *error)
{
    file_sink *sink = (file_sink *)base;
    const bool closed = close(sink->file) == 0 || fl_fail_to_write(sink->name, errno, error);
    free(sink);
    return closed;
}

static bool is_pipe(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
}

/* A pipe is opened anew, so that it can be non-blocking here and nowhere else. A reader that stalls
 * then holds up the samples, but not signals or viewers. */
static int open_standard_output(void)
{
    const char *path = "/proc/self/fd/1";
    const int file = is_pipe(path) ? open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC) : -1;
    return file >= 0 ? file : dup(STDOUT_FILENO);
}

/* A named pipe cannot be opened until it has a reader. */
static bool open_path(fl_edge *edge, const char *path, int *file, fl_error *error)
{
    while ((*file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK | O_CLOEXEC, 0666)) < 0) {
        if (errno != ENXIO || !is_pipe(path))
            return fl_fail(error, FL_BAD_INPUT, "cannot write to %s: %s", path, strerror(errno));
        if (!fl_edge_wait(edge, fl_now_ns() + 20 * FL_MILLISECOND_NS, error))
            return false;
    }
    return true;
}

fl_sink *fl_file_sink_open(fl_edge *edge, const char *path, fl_error *error)
{
    const bool standard = strcmp(path, "-") == 0;
    int file = -1;
    if (standard ? !fl_refuse_terminal(STDOUT_FILENO, error) : !open_path(edge, path, &file, error))
        return NULL;
    file_sink *sink = fl_alloc(1, sizeof *sink);
    *sink = (file_sink){{write_file, close_file, edge},
                        standard ? open_standard_output() : file,
                        standard ? "standard output" : path};
    return &sink->base;
}
