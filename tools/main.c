/* The executable: finds the command, runs it, and turns its outcome into the exit status. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"
#include "tools/commands/completion.h"
#include "tools/commands/manual.h"

/* The commands, in the order that --help lists them. The row COMMAND(run) stands for
 * fl_run_command, which tools/commands/ defines. */
/* clang-format off */
#define COMMANDS                                                                                   \
    COMMAND(run)                                                                                   \
    COMMAND(watch)                                                                                 \
    COMMAND(ctl)                                                                                   \
    COMMAND(test)                                                                                  \
    COMMAND(sweep)                                                                                 \
    COMMAND(merge)                                                                                 \
    COMMAND(check)                                                                                 \
    COMMAND(report)                                                                                \
    COMMAND(scenarios)                                                                             \
    COMMAND(modes)                                                                                 \
    COMMAND(bench)                                                                                 \
    COMMAND(impair)                                                                                \
    COMMAND(encode)                                                                                \
    COMMAND(decode)                                                                                \
    COMMAND(tx)                                                                                    \
    COMMAND(channel)                                                                               \
    COMMAND(rx)                                                                                    \
    COMMAND(keygen) \
    /* The end of the table. */
/* clang-format on */

#define COMMAND(name) extern const fl_command fl_##name##_command;
COMMANDS
#undef COMMAND

#define COMMAND(name) &fl_##name##_command,
static const fl_command *const commands[] = {COMMANDS NULL};
#undef COMMAND

static void print_overview(FILE *stream)
{
    fputs("fadelink emulates an adaptive radio link, down to its samples.\n\n"
          "Usage: fadelink COMMAND [ARGUMENTS]\n\nCommands:\n",
          stream);
    for (const fl_command *const *command = commands; *command; command++)
        fprintf(stream, "  %-9s %s\n", (*command)->name, (*command)->summary);
    fputs("\n'fadelink COMMAND --help' describes one; 'fadelink --version' gives the version.\n",
          stream);
}

static const fl_command *find_command(const char *name, fl_error *error)
{
    const char *names[FL_COUNT(commands) + 1] = {"--help", "--version"};
    for (size_t i = 0; commands[i]; i++) {
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
        names[2 + i] = commands[i]->name;
    }
    const char *kind = name[0] == '-' ? "option" : "command";
    const char *nearest = fl_nearest_name(name, names, FL_COUNT(names));
    if (nearest)
        fl_fail(error, FL_BAD_INPUT, "there is no %s '%s'; did you mean '%s'?", kind, name,
                nearest);
    else
        fl_fail(error, FL_BAD_INPUT, "there is no %s '%s'; see 'fadelink --help'", kind, name);
    return NULL;
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool asks_for_help(char **words)
{
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (is_help(*words))
            return true;
    return false;
}

/* Answers an option that stands in place of a command. tools/package/ asks for the last two. */
static bool answer_option(char **words)
{
    if (strcmp(words[0], "--version") == 0)
        puts("fadelink " FL_VERSION);
    else if (strcmp(words[0], "--manual") == 0)
        fl_print_manual(commands);
    else if (strcmp(words[0], "--complete") == 0)
        fl_print_completions(commands, words + 1);
    else
        return false;
    return true;
}

static bool dispatch(char **words, fl_error *error)
{
    if (answer_option(words))
        return true;
    const bool help_first = is_help(words[0]) || strcmp(words[0], "help") == 0;
    if (help_first && !words[1]) {
        print_overview(stdout);
        return true;
    }
    const fl_command *command = find_command(words[help_first], error);
    if (!command)
        return false;
    if (help_first || asks_for_help(words)) {
        fl_command_print_help(command, stdout);
        return true;
    }
    fl_arguments arguments;
    const bool done = fl_arguments_parse(&arguments, command, words + 1, error) &&
                      command->run(&arguments, error);
    fl_arguments_free(&arguments);
    return done;
}

/* A standard stream that was closed would lend its number, and its output, to the next file or
 * socket opened. The stand-in is opened the wrong way round, so that using it still fails. */
static void reserve_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return FL_BAD_INPUT;
    }
    reserve_standard_streams();
    /* A closed pipe or a file size limit then fails a write, which can be explained. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    fl_error error = {0};
    fl_status status = dispatch(argv + 1, &error) ? FL_DONE : error.status;
    if ((fflush(stdout) != 0 || ferror(stdout)) && status <= FL_EXPECTATION_FAILED) {
        fl_fail(&error, FL_RUN_BROKE, "cannot write to standard output: %s", strerror(errno));
        status = error.status;
    }
    if (status != FL_DONE && error.message[0])
        fprintf(stderr, "fadelink: %s\n", error.message);
    return (int)status;
}
