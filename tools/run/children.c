#include "tools/run/children.h"

#include <limits.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "nodes/base/memory.h"

typedef struct {
    uv_process_t process;
    bool running;
    int exit_status, signal;
} child;

struct fl_children {
    fl_loop *loop;
    child nodes[FL_ROLES];
    unsigned tried; /* libuv wants a handle closed even if its spawn failed */
};

static void on_exit_of(uv_process_t *process, int64_t exit_status, int signal)
{
    child *node = process->data;
    node->running = false;
    node->exit_status = (int)exit_status;
    node->signal = signal;
}

int fl_spawn_self(fl_loop *loop, uv_process_t *process, char **words, int output, uv_exit_cb on_end)
{
    char executable[PATH_MAX] = "";
    uv_exepath(executable, &(size_t){sizeof executable});
    words[0] = executable;
    uv_stdio_container_t streams[] = {
        {.flags = UV_IGNORE},
        {.flags = output ? UV_INHERIT_FD : UV_IGNORE, .data.fd = output},
        {.flags = UV_INHERIT_FD, .data.fd = STDERR_FILENO},
    };
    const uv_process_options_t options = {
        .file = executable,
        .args = words,
        .stdio = streams,
        .stdio_count = FL_COUNT(streams),
        .exit_cb = on_end,
    };
    const int status = uv_spawn(fl_loop_uv(loop), process, &options);
    words[0] = NULL;
    return status;
}

static int spawn(fl_children *children, fl_role role, const fl_endpoint *hub, bool allow_exec)
{
    char parent[24];
    snprintf(parent, sizeof parent, "%ld", (long)getpid());
    char *command = (char *)fl_role_command(role), *leave = allow_exec ? "--allow-exec" : NULL;
    char *words[] = {NULL,       command, "--connect", (char *)hub->text,
                     "--parent", parent,  leave,       NULL};
    child *node = &children->nodes[children->tried++];
    const int status = fl_spawn_self(children->loop, &node->process, words, 0, on_exit_of);
    node->process.data = node;
    node->running = status == 0;
    return status;
}

fl_children *fl_children_start(fl_loop *loop, const fl_endpoint *hub, bool allow_exec,
                               fl_error *error)
{
    fl_children *children = fl_alloc(1, sizeof *children);
    children->loop = loop;
    int status = 0;
    for (unsigned role = 0; role < FL_ROLES && status == 0; role++)
        status = spawn(children, (fl_role)role, hub, allow_exec);
    if (status == 0)
        return children;
    fl_fail(error, FL_RUN_BROKE, "cannot start the nodes: %s; --in-process needs none",
            uv_strerror(status));
    fl_children_end(children);
    return NULL;
}

bool fl_children_check(const fl_children *children, fl_error *error)
{
    for (unsigned role = 0; role < FL_ROLES; role++) {
        const child *node = &children->nodes[role];
        if (node->signal)
            return fl_fail(error, FL_RUN_BROKE, "%s died of signal %d (%s)",
                           fl_role_title((fl_role)role), node->signal, strsignal(node->signal));
        if (!node->running)
            return fl_fail(error, FL_RUN_BROKE, "%s exited early, with status %d",
                           fl_role_title((fl_role)role), node->exit_status);
    }
    return true;
}

bool fl_children_running(const fl_children *children)
{
    for (unsigned i = 0; i < children->tried; i++)
        if (children->nodes[i].running)
            return true;
    return false;
}

void fl_children_end(fl_children *children)
{
    if (!children)
        return;
    for (unsigned i = 0; i < children->tried; i++)
        if (children->nodes[i].running)
            uv_process_kill(&children->nodes[i].process, SIGKILL);
    while (fl_children_running(children))
        fl_loop_wait(children->loop, FL_NEVER);
    for (unsigned i = 0; i < children->tried; i++)
        uv_close((uv_handle_t *)&children->nodes[i].process, NULL);
    /* One turn of the loop completes the closing. */
    fl_loop_wait(children->loop, 0);
    free(children);
}
