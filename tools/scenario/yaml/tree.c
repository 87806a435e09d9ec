#include "tools/scenario/yaml/tree.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "nodes/base/memory.h"

fl_yaml *fl_yaml_create(fl_yaml_pool *pool, fl_yaml_kind kind, const char *text,
                        const fl_yaml *place)
{
    fl_yaml *node = fl_alloc(1, sizeof *node);
    *node = (fl_yaml){
        .kind = kind,
        .source = place->source,
        .line = place->line,
        .text = text ? fl_copy_string(text) : NULL,
        .older = pool->newest,
    };
    pool->newest = node;
    return node;
}

void fl_yaml_pool_free(fl_yaml_pool *pool)
{
    while (pool->newest) {
        fl_yaml *node = pool->newest;
        pool->newest = node->older;
        free(node->text);
        free(node->children);
        free(node);
    }
}

void fl_yaml_append(fl_yaml *parent, const fl_yaml *child)
{
    parent->children = fl_grow(parent->children, parent->count, sizeof(fl_yaml *));
    parent->children[parent->count++] = child;
}

size_t fl_yaml_find(const fl_yaml *mapping, const char *key)
{
    size_t index = 0;
    while (index < mapping->count && strcmp(mapping->children[index]->text, key) != 0)
        index += 2;
    return index;
}

/* Finds the child that a name or an index stands for, and adds an empty one if it is new. */
static bool find_slot(fl_yaml_pool *pool, fl_yaml *parent, const char *name, const fl_yaml *place,
                      size_t *slot, fl_error *error)
{
    if (parent->kind == FL_YAML_MAPPING) {
        *slot = fl_yaml_find(parent, name) + 1;
        if (*slot > parent->count)
            fl_yaml_append(parent, fl_yaml_create(pool, FL_YAML_SCALAR, name, place));
    } else {
        char *end;
        *slot = strtoul(name, &end, 10);
        if (end == name || *end || *slot > parent->count)
            return fl_yaml_fail(place, error,
                                "there is no item '%s'; they count from 0, and %zu adds a new one",
                                name, parent->count);
    }
    if (*slot == parent->count)
        fl_yaml_append(parent, fl_yaml_create(pool, FL_YAML_EMPTY, NULL, place));
    return true;
}

const fl_yaml *fl_yaml_with(fl_yaml_pool *pool, const fl_yaml *node, const char *path,
                            const fl_yaml *value, fl_error *error)
{
    char name[64];
    const size_t length = strcspn(path, ".");
    snprintf(name, sizeof name, "%.*s", (int)length, path);
    if (node->kind == FL_YAML_SCALAR) {
        fl_yaml_fail(value, error, "'%.60s' has no key '%s' under it; set it as a whole",
                     node->text, name);
        return NULL;
    }
    const fl_yaml_kind kind = node->kind == FL_YAML_LIST ? FL_YAML_LIST : FL_YAML_MAPPING;
    fl_yaml *copy = fl_yaml_create(pool, kind, NULL, node);
    for (size_t i = 0; i < node->count; i++)
        fl_yaml_append(copy, node->children[i]);
    size_t slot;
    if (!find_slot(pool, copy, name, value, &slot, error))
        return NULL;
    assert(copy->children);
    if (path[length])
        value = fl_yaml_with(pool, copy->children[slot], path + length + 1, value, error);
    copy->children[slot] = value;
    return value ? copy : NULL;
}

bool fl_yaml_blame(const fl_yaml *node, fl_error *error)
{
    return node->line ? fl_fail_at(error, "%s:%zu: ", node->source, node->line)
                      : fl_fail_at(error, "%.300s: ", node->source);
}

FL_PRINTF(3, 0)
static bool describe(const fl_yaml *node, fl_error *out, const char *format, va_list arguments)
{
    out->status = FL_BAD_INPUT;
    vsnprintf(out->message, sizeof out->message, format, arguments);
    return fl_yaml_blame(node, out);
}

bool fl_yaml_fail(const fl_yaml *node, fl_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    describe(node, error, format, arguments);
    va_end(arguments);
    return false;
}

void fl_yaml_warn(fl_warnings *warnings, const fl_yaml *node, const char *format, ...)
{
    fl_error warning;
    va_list arguments;
    va_start(arguments, format);
    describe(node, &warning, format, arguments);
    va_end(arguments);
    fl_warn(warnings, warning.message);
}
