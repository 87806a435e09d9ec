#include "tools/commands/command.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"
#include "nodes/base/units.h"

/* A name must match in full. Were abbreviations taken, a new option could break old scripts. */
const fl_option *fl_command_option(const fl_command *command, const char *word, size_t length)
{
    for (const fl_option *option = command->options; option && option->name; option++)
        if (length == strlen(option->name) + 2 && strncmp(word, "--", 2) == 0 &&
            strncmp(word + 2, option->name, length - 2) == 0)
            return option;
    return NULL;
}

static bool fail_unknown_option(const fl_command *command, const char *word, int length,
                                fl_error *error)
{
    size_t count = 0;
    while (command->options && command->options[count].name)
        count++;
    const char **names = fl_alloc(count + 1, sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = command->options[i].name;
    names[count] = "help";
    char *typed = fl_format("%.*s", length, word);
    const char *nearest = fl_nearest_name(typed + strspn(typed, "-"), names, count + 1);
    if (nearest)
        fl_fail(error, FL_BAD_INPUT, "%s has no option %s; did you mean --%s?", command->name,
                typed, nearest);
    else
        fl_fail(error, FL_BAD_INPUT, "%s has no option %s; see 'fadelink %s --help'", command->name,
                typed, command->name);
    free(typed);
    free(names);
    return false;
}

/* Takes the option at the cursor, and leaves the cursor on the last word that it used. */
static bool take_option(fl_arguments *arguments, char ***cursor, fl_error *error)
{
    const fl_command *command = arguments->command;
    const char *word = **cursor;
    const size_t length = strcspn(word, "=");
    const fl_option *option = fl_command_option(command, word, length);
    if (!option)
        return fail_unknown_option(command, word, (int)length, error);

    const char *value = word[length] ? word + length + 1 : NULL;
    if (value && !option->value)
        return fl_fail(error, FL_BAD_INPUT, "--%s takes no value", option->name);
    if (!value && option->value && (*cursor)[1] && strncmp((*cursor)[1], "--", 2) != 0)
        value = *++*cursor;
    if (option->value && (!value || !*value))
        return fl_fail(error, FL_BAD_INPUT, "--%s needs a value: --%s %s", option->name,
                       option->name, option->value);

    arguments->options[arguments->option_count++] =
        (fl_given_option){option->name, value ? value : ""};
    return true;
}

static bool check_operands(const fl_arguments *arguments, fl_error *error)
{
    const fl_command *command = arguments->command;
    if (arguments->operand_count < command->min_operands)
        return fl_fail(error, FL_BAD_INPUT, "too few arguments; usage: fadelink %s %s%s",
                       command->name, command->usage,
                       command->actions ? " (--help lists the actions)" : "");
    if (arguments->operand_count > command->max_operands)
        return fl_fail(error, FL_BAD_INPUT, "unexpected argument '%s'; usage: fadelink %s %s",
                       arguments->operands[command->max_operands], command->name, command->usage);
    return true;
}

/* A lone dash and a negative number are operands. */
static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

bool fl_arguments_parse(fl_arguments *arguments, const fl_command *command, char **words,
                        fl_error *error)
{
    size_t count = 0;
    while (words[count])
        count++;
    *arguments = (fl_arguments){
        .command = command,
        .operands = fl_alloc(count, sizeof *arguments->operands),
        .options = fl_alloc(count, sizeof *arguments->options),
    };
    bool options_ended = false;
    for (; *words; words++) {
        if (options_ended || !is_option(*words))
            arguments->operands[arguments->operand_count++] = *words;
        else if (strcmp(*words, "--") == 0)
            options_ended = true;
        else if (!take_option(arguments, &words, error))
            return false;
    }
    return check_operands(arguments, error);
}

void fl_arguments_free(fl_arguments *arguments)
{
    free(arguments->operands);
    free(arguments->options);
}

const char *fl_option_text(const fl_arguments *arguments, const char *name)
{
    for (size_t i = arguments->option_count; i-- > 0;)
        if (strcmp(arguments->options[i].name, name) == 0)
            return arguments->options[i].value;
    return NULL;
}

const char **fl_option_texts(const fl_arguments *arguments, const char *name, size_t *count)
{
    const char **texts = fl_alloc(arguments->option_count + 1, sizeof *texts);
    *count = 0;
    for (size_t i = 0; i < arguments->option_count; i++)
        if (strcmp(arguments->options[i].name, name) == 0)
            texts[(*count)++] = arguments->options[i].value;
    return texts;
}

bool fl_option_given(const fl_arguments *arguments, const char *name)
{
    return fl_option_text(arguments, name) != NULL;
}

bool fl_option_number(const fl_arguments *arguments, const char *name, double min, double max,
                      double *value, fl_error *error)
{
    const char *text = fl_option_text(arguments, name);
    if (!text)
        return true;
    char *end;
    *value = strtod(text, &end);
    if (*end || !(*value >= min && *value <= max))
        return fl_fail(error, FL_BAD_INPUT, "--%s takes a number from %g to %g, not '%s'", name,
                       min, max, text);
    return true;
}

bool fl_option_seconds(const fl_arguments *arguments, const char *name, double min_s, double max_s,
                       double *time_s, fl_error *error)
{
    const char *text = fl_option_text(arguments, name);
    if (!text)
        return true;
    char *end;
    *time_s = strtod(text, &end);
    const bool parsed = !*end || fl_quantity_parse(text, FL_UNIT_SECONDS, time_s, error);
    return (parsed && *time_s >= min_s && *time_s <= max_s) ||
           fl_fail(error, FL_BAD_INPUT,
                   "--%s takes a time from %.15g to %.15g s, such as 2 or 500ms, not '%s'", name,
                   min_s, max_s, text);
}

bool fl_option_integer(const fl_arguments *arguments, const char *name, uint64_t min, uint64_t max,
                       uint64_t *value, fl_error *error)
{
    const char *text = fl_option_text(arguments, name);
    if (!text)
        return true;
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || errno || *value < min || *value > max)
        return fl_fail(error, FL_BAD_INPUT,
                       "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", name,
                       min, max, text);
    return true;
}

static void print_rows(const char *dashes, const fl_option *rows, FILE *stream)
{
    for (const fl_option *row = rows; row && row->name; row++) {
        char form[64];
        snprintf(form, sizeof form, "%s%s %s", dashes, row->name, row->value ? row->value : "");
        fprintf(stream, "  %-22s %s\n", form, row->help);
    }
}

void fl_command_print_help(const fl_command *command, FILE *stream)
{
    fprintf(stream, "fadelink %s: %s\n\nUsage: fadelink %s %s\n", command->name, command->summary,
            command->name, command->usage);
    fputs(command->actions ? "\nActions:\n" : "", stream);
    print_rows("", command->actions, stream);
    fputs("\nOptions:\n", stream);
    print_rows("--", command->options, stream);
    print_rows("--", (const fl_option[]){{"help", NULL, "show this help"}, {0}}, stream);
    fprintf(stream, "\nExample:\n  %s\n", command->example);
}
