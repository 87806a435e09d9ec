/* What a command is. Each has a file here that defines an fl_command, and a row in tools/main.c;
 * parsing, --help, the manual page and completion follow from that. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "nodes/base/error.h"

typedef struct {
    const char *name;  /* without its dashes */
    const char *value; /* what help calls its value, such as "DIR"; NULL if it takes none */
    const char *help;
} fl_option;

typedef struct fl_arguments fl_arguments;

typedef struct {
    const char *name;
    const char *summary;
    const char *usage;   /* what follows the name, such as "SCENARIO [OPTIONS]" */
    const char *example; /* a whole command line */
    size_t min_operands, max_operands;
    const fl_option *options; /* ends with {0}; NULL for none */
    const fl_option *actions; /* likewise, the words that the first operand can be */

    /* On failure main() prints the message, unless that is empty, and exits with the status. It
     * also checks that stdout took everything: SIGPIPE is ignored, so a closed pipe fails a write.
     */
    bool (*run)(const fl_arguments *arguments, fl_error *error);
} fl_command;

typedef struct {
    const char *name;
    const char *value; /* empty for an option that takes none */
} fl_given_option;

struct fl_arguments {
    const fl_command *command;
    const char **operands;
    size_t operand_count;
    fl_given_option *options; /* in the order given */
    size_t option_count;
};

/* Parses the words after the command's name, which must outlive the result. Options and operands
 * may mix, a value follows a space or "=", and "--" ends the options. Free it even on failure. */
bool fl_arguments_parse(fl_arguments *arguments, const fl_command *command, char **words,
                        fl_error *error);
void fl_arguments_free(fl_arguments *arguments);

bool fl_option_given(const fl_arguments *arguments, const char *name);

/* The last value given, or NULL. */
const char *fl_option_text(const fl_arguments *arguments, const char *name);

/* Every value given, in order, with room for one more. The caller frees the array. */
const char **fl_option_texts(const fl_arguments *arguments, const char *name, size_t *count);

/* These leave the value alone if the option was not given. Seconds may be bare, or have a unit. */
bool fl_option_number(const fl_arguments *arguments, const char *name, double min, double max,
                      double *value, fl_error *error);
bool fl_option_seconds(const fl_arguments *arguments, const char *name, double min_s, double max_s,
                       double *time_s, fl_error *error);
bool fl_option_integer(const fl_arguments *arguments, const char *name, uint64_t min, uint64_t max,
                       uint64_t *value, fl_error *error);

/* The option that the first bytes of a word name, dashes included, or NULL. */
const fl_option *fl_command_option(const fl_command *command, const char *word, size_t length);

void fl_command_print_help(const fl_command *command, FILE *stream);
