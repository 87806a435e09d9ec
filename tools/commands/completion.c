#include "tools/commands/completion.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/mode.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/supplied.h"
#include "tools/score/out/files.h"

#define ANY_FILE "/"

static void offer(const char *typed, const char *before, const char *name, const char *after)
{
    char *candidate = fl_format("%s%s%s", before, name, after);
    if (strncmp(candidate, typed, strlen(typed)) == 0)
        puts(candidate);
    free(candidate);
}

static void offer_each(const char *typed, const char *const *names)
{
    for (; names && *names; names++)
        offer(typed, "", *names, "");
}

static void offer_modes(const char *typed)
{
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        offer(typed, "", fl_mode_name(mode), "");
}

static void offer_keys(const char *typed)
{
    for (size_t i = 0; i < fl_scenario_keys.count; i++)
        offer(typed, "", fl_scenario_keys.keys[i].path, "=");
}

static void offer_key_values(const char *typed, const char *path)
{
    for (size_t i = 0; i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        if (strcmp(key->path, path) != 0)
            continue;
        if (key->type == FL_KEY_MODE)
            offer_modes(typed);
        offer_each(typed, key->choices);
        offer_each(typed, (const char *const[]){key->word, NULL});
    }
}

/* The list is as help shows it: "ipc|tcp". */
static void offer_choices(const char *typed, const char *list)
{
    char *copy = fl_copy_string(list), *rest = copy;
    while (rest)
        offer(typed, "", strsep(&rest, "|"), "");
    free(copy);
}

static void offer_scenarios(const char *typed)
{
    char **names = fl_supplied_names();
    offer_each(typed, (const char *const *)names);
    fl_free_list(names);
}

/* What help calls a value, or a command's operands, tells what they can be. */
static void offer_values(const char *typed, const char *form)
{
    const bool scenario = strstr(form, "SCENARIO") || strstr(form, "[PATH");
    if (scenario)
        offer_scenarios(typed);
    if (scenario || strstr(form, "FILE") || strstr(form, "DIR") || strstr(form, "> OUT"))
        puts(ANY_FILE);
    else if (strncmp(form, "KEY.", 4) == 0)
        offer_keys(typed);
    else if (strcmp(form, "MODE") == 0)
        offer_modes(typed);
    else if (strchr(form, '|') && !strchr(form, ' '))
        offer_choices(typed, form);
}

static void offer_options(const char *typed, const fl_command *command)
{
    for (const fl_option *option = command->options; option && option->name; option++)
        offer(typed, "--", option->name, "");
    offer(typed, "--", "help", "");
}

static void offer_operands(const char *typed, const char *previous, const fl_command *command)
{
    for (const fl_option *action = command->actions; action && action->name; action++)
        if (strcmp(previous, action->name) == 0) {
            offer_values(typed, action->value ? action->value : "");
            return;
        }
    for (const fl_option *action = command->actions; action && action->name; action++)
        offer(typed, "", action->name, "");
    offer_values(typed, command->usage);
}

/* There are at least two words, of which the first names the command. */
static void offer_arguments(const fl_command *command, char *const *words, size_t count)
{
    const char *typed = words[count - 1], *previous = words[count - 2];
    const bool at_equals = strcmp(typed, "=") == 0;
    const bool past_equals = strcmp(previous, "=") == 0;
    typed = at_equals ? "" : typed;
    previous = past_equals ? words[count - 3] : previous;

    const fl_option *option = fl_command_option(command, previous, strlen(previous));
    if (option && option->value)
        offer_values(typed, option->value);
    else if (at_equals || past_equals)
        offer_key_values(typed, previous);
    else if (typed[0] == '-')
        offer_options(typed, command);
    else
        offer_operands(typed, previous, command);
}

void fl_print_completions(const fl_command *const *commands, char *const *words)
{
    size_t count = 0;
    while (words[count])
        count++;
    if (count == 1)
        offer_each(words[0], (const char *const[]){"help", "--help", "--version", NULL});
    for (; count && *commands; commands++) {
        if (count == 1 || (count == 2 && strcmp(words[0], "help") == 0))
            offer(words[count - 1], "", (*commands)->name, "");
        else if (strcmp(words[0], (*commands)->name) == 0)
            offer_arguments(*commands, words, count);
    }
}
