/* For pipe2, environ and the spawn actions that end in _np. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#include "nodes/wire/program.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/wire/protocol.h"

#define VARIABLE "FADELINK_CONTROLLER="

struct fl_program {
    pid_t warden; /* it leads the group, and until it is reaped no other group can take the id */
    int lifeline;
    pid_t pid; /* 0 once reaped */
    int wait_status;
};

/* Starts the words in the group, or in a new one for 0, with no signal ignored or blocked and no
 * file open but the standard three. Uses up the actions, and returns an errno value. */
static int spawn(pid_t *pid, char *const *words, char *const *environment, pid_t group,
                 posix_spawn_file_actions_t *actions)
{
    sigset_t all, none;
    sigfillset(&all);
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setpgroup(&attributes, group);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETPGROUP);
    posix_spawn_file_actions_adddup2(actions, STDERR_FILENO, STDOUT_FILENO);
    posix_spawn_file_actions_addclosefrom_np(actions, STDERR_FILENO + 1);
    const int cause = posix_spawnp(pid, words[0], actions, &attributes, words, environment);
    posix_spawn_file_actions_destroy(actions);
    posix_spawnattr_destroy(&attributes);
    return cause;
}

/* A process that gets SIGKILL cannot clean up, and a parent-death signal would miss the children
 * of a wrapper script. So a warden reads a pipe that only this process holds open, and kills the
 * whole group when that closes. */
static int start_warden(fl_program *program)
{
    char *const words[] = {"/bin/sh", "-c", "trap '' HUP INT TERM; read _; kill -s KILL 0", NULL};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return errno;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    const int cause = spawn(&program->warden, words, (char *const[]){NULL}, 0, &actions);
    close(ends[0]);
    program->lifeline = ends[1];
    return cause;
}

/* This process's environment, with the assignment in place of any to the same variable. */
static char **environment_with(char *assignment)
{
    size_t count = 0;
    while (environ[count])
        count++;
    char **environment = fl_alloc(count + 2, sizeof *environment), **end = environment;
    *end++ = assignment;
    for (size_t i = 0; i < count; i++)
        if (strncmp(environ[i], VARIABLE, strlen(VARIABLE)) != 0)
            *end++ = environ[i];
    return environment;
}

static int start_command(fl_program *program, const Fadelink__External *settings,
                         const char *endpoint)
{
    char **words = fl_alloc(settings->n_command + 1, sizeof *words);
    memcpy(words, settings->command, settings->n_command * sizeof *words);
    char assignment[256];
    snprintf(assignment, sizeof assignment, VARIABLE "%s", endpoint);
    char **environment = environment_with(assignment);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, settings->folder);
    const int cause = spawn(&program->pid, words, environment, program->warden, &actions);
    free(environment);
    free(words);
    return cause;
}

static const char *cure_for(int cause, const char *name)
{
    if (cause == EACCES || cause == ENOEXEC)
        return "; make it executable, or name its interpreter first";
    if (cause == ENOENT && strchr(name, ' '))
        return "; no shell splits the command, so write a list such as [python3, controller.py]";
    if (cause == ENOENT && !strchr(name, '/'))
        return "; a bare name is sought on PATH, so put ./ before one in that folder";
    return "";
}

fl_program *fl_program_start(const Fadelink__External *settings, const char *endpoint,
                             fl_error *error)
{
    fl_program *program = fl_alloc(1, sizeof *program);
    program->lifeline = -1;
    int cause = start_warden(program);
    if (!cause)
        cause = start_command(program, settings, endpoint);
    if (!cause)
        return program;
    const char *name = program->warden ? settings->command[0] : "/bin/sh";
    fl_fail(error, FL_RUN_BROKE, "the controller cannot start: '%s' in %s: %s%s", name,
            settings->folder, strerror(cause), cure_for(cause, name));
    fl_make_printable(error->message);
    fl_program_end(program);
    return NULL;
}

bool fl_program_check(fl_program *program, fl_error *error)
{
    if (program->pid && waitpid(program->pid, &program->wait_status, WNOHANG) == 0)
        return true;
    program->pid = 0;
    const int status = program->wait_status;
    if (WIFSIGNALED(status))
        return fl_fail(error, FL_RUN_BROKE, "the controller died of signal %d (%s)",
                       WTERMSIG(status), strsignal(WTERMSIG(status)));
    return fl_fail(error, FL_RUN_BROKE, "the controller exited with status %d",
                   WEXITSTATUS(status));
}

static void kill_and_reap(pid_t pid)
{
    if (!pid)
        return;
    kill(pid, SIGKILL);
    while (waitpid(pid, NULL, 0) < 0 && errno == EINTR)
        continue;
}

void fl_program_end(fl_program *program)
{
    if (!program)
        return;
    if (program->warden)
        kill(-program->warden, SIGKILL);
    kill_and_reap(program->pid);
    kill_and_reap(program->warden);
    if (program->lifeline >= 0)
        close(program->lifeline);
    free(program);
}
