/* A table of keys, filled in: which node of the YAML tree gives each key. Sections may be nested
 * mappings or dotted names, in a file as on the command line. */
#pragma once

#include "tools/scenario/keys/key.h"
#include "tools/scenario/yaml/tree.h"

enum {
    FL_FORM_KEYS = 128,
};

typedef struct {
    fl_key_table table;
    double symbol_rate_bd;              /* bounds some keys; 0 until it is known */
    const fl_yaml *whole;               /* what filled it */
    const fl_yaml *given[FL_FORM_KEYS]; /* for each key of the table, or NULL */
} fl_form;

/* Fills a form that has only its table and symbol rate. Fails on an unknown or repeated key. */
bool fl_form_fill(fl_form *form, const fl_yaml *node, fl_error *error);

/* Applies "key.path=value". The path may lead on into a list: "timeline.0.at". */
bool fl_form_override(fl_form *form, fl_yaml_pool *pool, const char *assignment, fl_error *error);

/* The functions below take the path of a key that is in the table. */
const fl_yaml *fl_form_given(const fl_form *form, const char *path);

/* Where to point a message: at the key if it is given, and otherwise at the whole. */
const fl_yaml *fl_form_place(const fl_form *form, const char *path);

/* The value given, or else the default. With neither, the value is zeroed. */
bool fl_form_read(const fl_form *form, const char *path, fl_value *value, fl_error *error);

/* The same, but with neither it fails. */
bool fl_form_require(const fl_form *form, const char *path, fl_value *value, fl_error *error);

/* Reads a node as a value of the key, or as one item of its list. */
bool fl_form_parse(const fl_form *form, const fl_key *key, const fl_yaml *node, fl_value *value,
                   fl_error *error);

/* A node as a list: nothing is an empty one, and a lone item needs no brackets. */
const fl_yaml *fl_node_as_list(fl_yaml_pool *pool, const fl_yaml *node);
