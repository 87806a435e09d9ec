#include "tools/commands/manual.h"

#include <ctype.h>
#include <string.h>

/* Prints text between two pieces of markup. scdoc takes \, * and _ for markup anywhere, and most
 * other punctuation at the start of a line. */
static void print_between(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    for (const char *at = text; *at; at++) {
        if (strchr("\\*_", *at) || (at == text && strchr("#-.[|;`", *at)))
            putchar('\\');
        putchar(*at);
    }
    fputs(after, stdout);
}

static void print_rows(const char *opening, const fl_option *rows)
{
    for (const fl_option *row = rows; row && row->name; row++) {
        print_between(opening, row->name, "*");
        if (row->value)
            print_between(" _", row->value, "_");
        print_between("\n\t", row->help, "\n\n");
    }
}

static void print_command(const fl_command *command)
{
    printf("## %s\n\n*fadelink %s*", command->name, command->name);
    print_between(" ", command->usage, "\n\n");
    putchar(toupper((unsigned char)command->summary[0]));
    print_between("", command->summary + 1, ".\n\n");
    print_rows("*", command->actions);
    print_rows("*--", command->options);
    print_between("Example:\n\t", command->example, "\n\n");
}

void fl_print_manual(const fl_command *const *commands)
{
    for (; *commands; commands++)
        print_command(*commands);
}
