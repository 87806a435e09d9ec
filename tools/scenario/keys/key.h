/* What a scenario key is, and how its value is read from text and written back. */
#pragma once

#include <stdio.h>

#include "nodes/base/units.h"
#include "proto/messages.h"

typedef enum {
    FL_KEY_QUANTITY,
    FL_KEY_WHOLE,
    FL_KEY_POWER_OF_TWO,
    FL_KEY_CHOICE, /* a switch is the choice of "off" and "on", which false and true also name */
    FL_KEY_MODE,
    FL_KEY_TEXT,
    FL_KEY_ROWS, /* a list of mappings, with a reader and a writer of its own */
} fl_key_type;

typedef struct fl_rows fl_rows;

typedef struct {
    const char *path;
    /* Its field, in the message that the path's sections lead to. A repeated one takes a list. */
    const char *field;
    const char *fallback; /* the default, in YAML; NULL if there is none */
    const char *help;

    fl_key_type type;
    fl_unit unit;
    double min, max;
    double max_of_symbol_rate;  /* if not 0, a further bound on the magnitude */
    const char *const *choices; /* in the order of the field's enum; ends with NULL */
    const fl_rows *rows;
    const char *word; /* such as "off": it stands for word_value, which is not finite */
    double word_value;

    bool names_section; /* "fading: none" is short for "fading: {model: none}" */
    bool in_timeline;
    fl_setting setting;
} fl_key;

typedef struct {
    const fl_key *keys;
    size_t count;
} fl_key_table;

/* Parts of a table's rows. */
#define FL_QUANTITY(kind, low, high)                                                               \
    .type = FL_KEY_QUANTITY, .unit = FL_UNIT_##kind, .min = (low), .max = (high)
#define FL_WHOLE(low, high) .type = FL_KEY_WHOLE, .min = (low), .max = (high)
#define FL_CHOICE(...) .type = FL_KEY_CHOICE, .choices = ((const char *const[]){__VA_ARGS__, NULL})
#define FL_SETS(name) .in_timeline = true, .setting = FL_SETTING(name)

typedef struct {
    double number;    /* of any type but text; a choice or a mode gives its index */
    uint64_t whole;   /* the same, with all 64 bits, unless it is a quantity */
    const char *text; /* borrowed from what was parsed */
} fl_value;

/* Reads one value, or one item of a list, and checks its range. The message has no place. */
bool fl_key_parse(const fl_key *key, const char *text, double symbol_rate_bd, fl_value *value,
                  fl_error *error);
bool fl_key_check_range(const fl_key *key, double number, double symbol_rate_bd, fl_error *error);

/* Writes YAML that fl_key_parse reads back exactly. */
void fl_key_write(const fl_key *key, fl_value value, FILE *file);

/* The last part of the path. */
const char *fl_key_name(const fl_key *key);
