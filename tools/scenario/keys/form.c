#include "tools/scenario/keys/form.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"

enum {
    PATH_BYTES = 256,
};

/* Whether the key lies in the section that the first bytes of the path name. */
static bool is_under(const fl_key *key, const char *path, size_t length)
{
    return length == 0 || (strncmp(key->path, path, length) == 0 && key->path[length] == '.');
}

/* The index of the key that the first bytes of the path name, or the table's count. */
static size_t index_of(const fl_form *form, const char *path, size_t length)
{
    const fl_key *keys = form->table.keys;
    size_t i = 0;
    while (i < form->table.count &&
           (strncmp(keys[i].path, path, length) != 0 || keys[i].path[length]))
        i++;
    return i;
}

static bool is_section(const fl_form *form, const char *path, size_t length)
{
    for (size_t i = 0; length && i < form->table.count; i++)
        if (is_under(&form->table.keys[i], path, length))
            return true;
    return false;
}

/* A name that exists in another section is most likely misplaced, or wrongly indented. */
static bool fail_if_misplaced(const fl_form *form, const char *name, fl_error *error)
{
    for (size_t i = 0; i < form->table.count; i++) {
        const char *path = form->table.keys[i].path;
        for (const char *part = path; *part; part += *part == '.') {
            const size_t length = strcspn(part, ".");
            if (length == strlen(name) && strncmp(part, name, length) == 0)
                return fl_fail(error, FL_BAD_INPUT, "unknown key '%s' here; did you mean '%.*s'%s?",
                               name, (int)(part + length - path), path,
                               part == path ? ", outside this section" : "");
            part += length;
        }
    }
    return true;
}

/* Fails on the name that begins at path + start. */
static bool fail_unknown(const fl_form *form, const char *path, size_t start, fl_error *error)
{
    char name[64], storage[FL_FORM_KEYS][32];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(path + start, "."), path + start);
    if (strchr(name, ':'))
        return fl_fail(error, FL_BAD_INPUT, "unknown key '%s'; put a space after the colon", name);
    if (isdigit((unsigned char)name[0]))
        return fl_fail(error, FL_BAD_INPUT, "unknown key '%s'; write decimals with a point", name);
    if (!fail_if_misplaced(form, name, error))
        return false;

    const char *names[FL_FORM_KEYS];
    size_t count = 0;
    for (const fl_key *key = form->table.keys; key < form->table.keys + form->table.count; key++) {
        if (!is_under(key, path, start ? start - 1 : 0))
            continue;
        const char *part = key->path + start;
        snprintf(storage[count], sizeof storage[count], "%.*s", (int)strcspn(part, "."), part);
        names[count] = storage[count];
        count += count == 0 || strcmp(names[count], names[count - 1]) != 0;
    }
    return fl_fail_unknown(error, "key", name, names, count);
}

/* Follows a path until it names a key, or ends on a section, and tells how much of it that took. */
static bool follow(const fl_form *form, const char *path, size_t *length, fl_error *error)
{
    for (size_t start = 0;; start = *length + 1) {
        *length = start + strcspn(path + start, ".");
        if (index_of(form, path, *length) < form->table.count)
            return true;
        if (!is_section(form, path, *length))
            return fail_unknown(form, path, start, error);
        if (!path[*length])
            return true;
    }
}

/* The index of the key that a section's lone value stands for, or the table's count. */
static size_t namesake(const fl_form *form, const char *section)
{
    const size_t length = strlen(section);
    for (size_t i = 0; i < form->table.count; i++) {
        const fl_key *key = &form->table.keys[i];
        if (key->names_section && is_under(key, section, length) &&
            fl_key_name(key) == key->path + length + (length > 0))
            return i;
    }
    return form->table.count;
}

/* The index of the key that a node at this path gives, or the table's count for a section. */
static size_t target(const fl_form *form, const char *path, const fl_yaml *node)
{
    const size_t index = index_of(form, path, strlen(path));
    return index == form->table.count && node->kind == FL_YAML_SCALAR ? namesake(form, path)
                                                                      : index;
}

static bool fill(fl_form *form, const char *path, const fl_yaml *node, fl_error *error);

static bool fill_pair(fl_form *form, const char *section, const fl_yaml *name, const fl_yaml *value,
                      fl_error *error)
{
    /* As in Compose files, such keys are the user's own, and a place to define anchors. */
    if (!*section && strncmp(name->text, "x-", 2) == 0)
        return true;
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "%s%s%s", section, *section ? "." : "", name->text);
    size_t length;
    if (!follow(form, path, &length, error))
        return fl_yaml_blame(name, error);
    if (path[length])
        return fl_yaml_fail(name, error, "'%.*s' has no keys under it", (int)length, path);
    return fill(form, path, value, error);
}

static bool fill(fl_form *form, const char *path, const fl_yaml *node, fl_error *error)
{
    const size_t index = target(form, path, node);
    if (index < form->table.count) {
        if (form->given[index])
            return fl_yaml_fail(node, error, "the key '%s' is repeated",
                                form->table.keys[index].path);
        form->given[index] = node;
        return true;
    }
    if (node->kind == FL_YAML_SCALAR || node->kind == FL_YAML_LIST)
        return fl_yaml_fail(node, error,
                            "%s%sexpected 'key: value' pairs, with a space after each colon, but "
                            "found %s%.60s%s",
                            path, *path ? ": " : "", node->text ? "'" : "a list",
                            node->text ? node->text : "", node->text ? "'" : "");
    for (size_t i = 0; i < node->count; i += 2)
        if (!fill_pair(form, path, node->children[i], node->children[i + 1], error))
            return false;
    return true;
}

bool fl_form_fill(fl_form *form, const fl_yaml *node, fl_error *error)
{
    assert(form->table.count <= FL_FORM_KEYS);
    form->whole = node;
    return fill(form, "", node, error);
}

const fl_yaml *fl_node_as_list(fl_yaml_pool *pool, const fl_yaml *node)
{
    if (node->kind == FL_YAML_LIST)
        return node;
    fl_yaml *list = fl_yaml_create(pool, FL_YAML_LIST, NULL, node);
    if (node->kind != FL_YAML_EMPTY)
        fl_yaml_append(list, node);
    return list;
}

static bool override_path(fl_form *form, fl_yaml_pool *pool, const char *path, const fl_yaml *value,
                          fl_error *error)
{
    size_t length;
    if (!follow(form, path, &length, error))
        return fl_yaml_blame(value, error);
    if (path[length]) {
        const size_t index = index_of(form, path, length);
        if (form->table.keys[index].type != FL_KEY_ROWS)
            return fl_yaml_fail(value, error, "'%.*s' has no keys under it", (int)length, path);
        const fl_yaml *list = form->given[index] ? fl_node_as_list(pool, form->given[index])
                                                 : fl_yaml_create(pool, FL_YAML_LIST, NULL, value);
        form->given[index] = fl_yaml_with(pool, list, path + length + 1, value, error);
        return form->given[index] != NULL;
    }
    const size_t index = target(form, path, value);
    if (index == form->table.count && value->kind == FL_YAML_EMPTY)
        return fl_yaml_fail(value, error, "no value follows the '='");
    for (size_t i = 0; i < form->table.count; i++)
        if (index < form->table.count ? i == index : is_under(&form->table.keys[i], path, length))
            form->given[i] = NULL;
    return fill(form, path, value, error);
}

bool fl_form_override(fl_form *form, fl_yaml_pool *pool, const char *assignment, fl_error *error)
{
    char option[PATH_BYTES], path[PATH_BYTES];
    snprintf(option, sizeof option, "--set %s", assignment);
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return fl_fail(error, FL_BAD_INPUT, "%s: expected key.path=value, as in channel.snr=12dB",
                       option);
    int length = (int)(equals - assignment);
    while (length && assignment[length - 1] == ' ')
        length--;
    snprintf(path, sizeof path, "%.*s", length, assignment);
    const fl_yaml *value = fl_tree_of_option(pool, option, equals + 1, error);
    return value && override_path(form, pool, path, value, error);
}

static size_t known_index(const fl_form *form, const char *path)
{
    const size_t index = index_of(form, path, strlen(path));
    assert(index < form->table.count);
    return index;
}

const fl_yaml *fl_form_given(const fl_form *form, const char *path)
{
    return form->given[known_index(form, path)];
}

const fl_yaml *fl_form_place(const fl_form *form, const char *path)
{
    const fl_yaml *given = fl_form_given(form, path);
    return given ? given : form->whole;
}

bool fl_form_parse(const fl_form *form, const fl_key *key, const fl_yaml *node, fl_value *value,
                   fl_error *error)
{
    if (node->kind == FL_YAML_EMPTY)
        return fl_yaml_fail(node, error, "%s has no value", key->path);
    if (node->kind != FL_YAML_SCALAR)
        return fl_yaml_fail(node, error, "%s takes one value, not a %s", key->path,
                            node->kind == FL_YAML_LIST ? "list" : "mapping");
    if (fl_key_parse(key, node->text, form->symbol_rate_bd, value, error))
        return true;
    fl_fail_at(error, "%s: ", key->path);
    return fl_yaml_blame(node, error);
}

bool fl_form_read(const fl_form *form, const char *path, fl_value *value, fl_error *error)
{
    const size_t index = known_index(form, path);
    const fl_key *key = &form->table.keys[index];
    *value = (fl_value){0};
    if (form->given[index])
        return fl_form_parse(form, key, form->given[index], value, error);
    return !key->fallback || fl_key_parse(key, key->fallback, form->symbol_rate_bd, value, error);
}

bool fl_form_require(const fl_form *form, const char *path, fl_value *value, fl_error *error)
{
    return fl_form_read(form, path, value, error) &&
           (value->text || fl_yaml_fail(form->whole, error, "the key '%s' is missing", path));
}
