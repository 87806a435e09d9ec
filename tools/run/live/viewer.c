#include "tools/run/live/viewer.h"

#include <signal.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/run/children.h"

static const uint64_t patience_ns = 5 * FL_SECOND_NS;

struct fl_viewer {
    fl_loop *loop;
    uv_process_t process;
    bool running, quit;
    int output;
    bool on_terminal;
    struct termios terminal; /* as it was */
};

/* For a viewer that was killed outright: plain text, a cursor, plain keys and the main screen. */
static void restore_terminal(const fl_viewer *viewer)
{
    static const char reset[] = "\033[m\033[?25h\033[?1l\033>\033[?1049l";
    if (viewer->on_terminal && write(viewer->output, reset, strlen(reset)) > 0)
        tcsetattr(viewer->output, TCSANOW, &viewer->terminal);
}

static void on_exit_of(uv_process_t *process, int64_t exit_status, int signal)
{
    fl_viewer *viewer = process->data;
    viewer->running = false;
    viewer->quit = !signal && exit_status != FL_INTERRUPTED;
    if (signal)
        restore_terminal(viewer);
}

fl_viewer *fl_viewer_start(fl_loop *loop, const fl_endpoint *link, int output, fl_error *error)
{
    char *words[] = {NULL, "watch", "--quiet", "--connect", (char *)link->text, NULL};
    fl_viewer *viewer = fl_alloc(1, sizeof *viewer);
    *viewer = (fl_viewer){.loop = loop, .output = output};
    viewer->on_terminal = tcgetattr(output, &viewer->terminal) == 0;
    const int status = fl_spawn_self(loop, &viewer->process, words, output, on_exit_of);
    viewer->process.data = viewer;
    viewer->running = status == 0;
    if (viewer->running)
        return viewer;
    fl_fail(error, FL_RUN_BROKE, "cannot start the live view: %s", uv_strerror(status));
    fl_viewer_end(viewer);
    return NULL;
}

bool fl_viewer_is_running(const fl_viewer *viewer)
{
    return viewer && viewer->running;
}

bool fl_viewer_has_quit(const fl_viewer *viewer)
{
    return viewer && viewer->quit;
}

void fl_viewer_end(fl_viewer *viewer)
{
    if (!viewer)
        return;
    const uint64_t deadline_ns = fl_now_ns() + patience_ns;
    if (viewer->running)
        uv_process_kill(&viewer->process, SIGCONT);
    while (viewer->running && fl_now_ns() < deadline_ns)
        fl_loop_wait(viewer->loop, deadline_ns);
    if (viewer->running)
        uv_process_kill(&viewer->process, SIGKILL);
    while (viewer->running)
        fl_loop_wait(viewer->loop, FL_NEVER);
    uv_close((uv_handle_t *)&viewer->process, NULL);
    fl_loop_wait(viewer->loop, 0);
    free(viewer);
}
