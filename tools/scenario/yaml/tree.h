/* YAML as a small tree in which each node knows where it was written. It is built from libyaml's
 * events because libyaml's own tree takes repeated keys, cyclic aliases and any depth. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"
#include "tools/scenario/warnings.h"

typedef enum {
    FL_YAML_EMPTY,
    FL_YAML_SCALAR,
    FL_YAML_LIST,
    FL_YAML_MAPPING,
} fl_yaml_kind;

/* Aliases share their anchor's node, so a finished node never changes. */
typedef struct fl_yaml fl_yaml;
struct fl_yaml {
    fl_yaml_kind kind;
    const char *source;       /* a file's path, or a whole option */
    size_t line;              /* 0 in an option */
    char *text;               /* of a scalar */
    const fl_yaml **children; /* in a mapping: key, value, key, value; the keys are scalars */
    size_t count;
    fl_yaml *older; /* in the pool */
};

/* Owns nodes. It starts zeroed. */
typedef struct {
    fl_yaml *newest;
} fl_yaml_pool;

void fl_yaml_pool_free(fl_yaml_pool *pool);

/* Parses the UTF-8 text of a file, or the value of an option such as "--set seed=3". */
const fl_yaml *fl_tree_of_file(fl_yaml_pool *pool, const char *path, const char *text,
                               fl_error *error);
const fl_yaml *fl_tree_of_option(fl_yaml_pool *pool, const char *option, const char *text,
                                 fl_error *error);

/* A node with the place of another. The text is copied, and is NULL unless this is a scalar. */
fl_yaml *fl_yaml_create(fl_yaml_pool *pool, fl_yaml_kind kind, const char *text,
                        const fl_yaml *place);
void fl_yaml_append(fl_yaml *parent, const fl_yaml *child);

/* The index of a key among a mapping's children, or their count if it is not there. */
size_t fl_yaml_find(const fl_yaml *mapping, const char *key);

/* A copy of a list or mapping, with the value put at a path such as "0.trace.file". The index
 * just past the end of a list adds an item. */
const fl_yaml *fl_yaml_with(fl_yaml_pool *pool, const fl_yaml *node, const char *path,
                            const fl_yaml *value, fl_error *error);

/* Puts the node's place before the message of a failure. Returns false. */
bool fl_yaml_blame(const fl_yaml *node, fl_error *error);

/* Fails as bad input, or prints a warning, at the node's place. */
bool fl_yaml_fail(const fl_yaml *node, fl_error *error, const char *format, ...) FL_PRINTF(3, 4);
void fl_yaml_warn(fl_warnings *warnings, const fl_yaml *node, const char *format, ...)
    FL_PRINTF(3, 4);
