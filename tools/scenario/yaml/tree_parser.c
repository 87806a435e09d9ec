/* Builds the tree from libyaml's events, within the limits. */
#include "tools/scenario/yaml/tree.h"

#include <string.h>
#include <strings.h>
#include <xxhash.h>
#include <yaml.h>

#include "nodes/base/memory.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/text.h"

typedef struct {
    const char *name;
    uint64_t hash; /* of the name, since every alias is compared with every anchor */
    const fl_yaml *node;
    size_t values, bytes; /* what an alias of it stands for */
} anchor;

typedef struct {
    yaml_parser_t yaml;
    yaml_event_t event;
    const char *text;
    fl_yaml here; /* the place of the event */
    fl_yaml_pool *pool;
    anchor anchors[FL_MAX_ANCHORS];
    size_t anchor_count, aliases, values, bytes;
    fl_error *error;
} parser;

static void move_to(parser *p, size_t line)
{
    if (p->here.line)
        p->here.line = line;
}

static bool is_indented_by_tab(const char *text, size_t line)
{
    for (; line > 1 && *text; text++)
        line -= *text == '\n';
    return text[strspn(text, " ")] == '\t';
}

static bool fail_syntax(parser *p)
{
    const yaml_parser_t *yaml = &p->yaml;
    const size_t line = yaml->error == YAML_READER_ERROR
                            ? fl_text_line(p->text, p->text + yaml->problem_offset)
                            : yaml->problem_mark.line + 1;
    move_to(p, line);
    if (is_indented_by_tab(p->text, line))
        return fl_yaml_fail(&p->here, p->error, "a tab indents this line; YAML takes only spaces");
    const char *problem = yaml->problem ? yaml->problem : "out of memory";
    if (yaml->context && p->here.line)
        return fl_yaml_fail(&p->here, p->error, "bad YAML: %s, %s from line %zu", problem,
                            yaml->context, yaml->context_mark.line + 1);
    return fl_yaml_fail(&p->here, p->error, "bad YAML: %s", problem);
}

static bool advance(parser *p)
{
    yaml_event_delete(&p->event);
    if (!yaml_parser_parse(&p->yaml, &p->event))
        return fail_syntax(p);
    move_to(p, p->event.start_mark.line + 1);
    return true;
}

static bool within(parser *p, size_t count, size_t limit, const char *what)
{
    return count <= limit ||
           fl_yaml_fail(&p->here, p->error, "more than the limit of %zu %s", limit, what);
}

/* The loader copies a text for each alias of it, so the file's own size is no bound. */
static bool add_text(parser *p, size_t bytes)
{
    p->bytes += bytes;
    return p->bytes <= FL_MAX_SCENARIO_BYTES ||
           fl_yaml_fail(&p->here, p->error,
                        "more than the limit of %d MiB of text, with aliases expanded",
                        FL_MAX_SCENARIO_BYTES >> 20);
}

/* An anchor is known only once its node is complete, so an alias cannot form a cycle. */
static const fl_yaml *parse_alias(parser *p)
{
    const char *name = (const char *)p->event.data.alias.anchor;
    const uint64_t hash = XXH3_64bits(name, strlen(name));
    for (size_t i = p->anchor_count; i-- > 0;) {
        if (p->anchors[i].hash != hash || strcmp(p->anchors[i].name, name) != 0)
            continue;
        p->values += p->anchors[i].values;
        const bool allowed = within(p, ++p->aliases, FL_MAX_ALIASES, "aliases") &&
                             within(p, p->values, FL_MAX_VALUES, "values, with aliases expanded") &&
                             add_text(p, p->anchors[i].bytes);
        return allowed ? p->anchors[i].node : NULL;
    }
    fl_yaml_fail(&p->here, p->error, "the alias *%.60s has no complete anchor before it", name);
    return NULL;
}

static const fl_yaml *parse_scalar(parser *p)
{
    const char *text = (const char *)p->event.data.scalar.value;
    if (!within(p, p->event.data.scalar.length, FL_MAX_VALUE_BYTES, "bytes in one value") ||
        !add_text(p, p->event.data.scalar.length))
        return NULL;
    if (strlen(text) != p->event.data.scalar.length) {
        fl_yaml_fail(&p->here, p->error, "a value holds a NUL character");
        return NULL;
    }
    const bool empty = p->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                       (!*text || strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0);
    return empty ? fl_yaml_create(p->pool, FL_YAML_EMPTY, NULL, &p->here)
                 : fl_yaml_create(p->pool, FL_YAML_SCALAR, text, &p->here);
}

static bool add_pair(parser *p, fl_yaml *mapping, const fl_yaml *key, const fl_yaml *value)
{
    if (key->kind != FL_YAML_SCALAR)
        return fl_yaml_fail(key, p->error, "a key must be a name");
    const size_t first = fl_yaml_find(mapping, key->text);
    if (first < mapping->count && key->line)
        return fl_yaml_fail(key, p->error, "the key '%.60s' is repeated; it is also on line %zu",
                            key->text, mapping->children[first]->line);
    if (first < mapping->count)
        return fl_yaml_fail(key, p->error, "the key '%.60s' is repeated", key->text);
    fl_yaml_append(mapping, key);
    fl_yaml_append(mapping, value);
    return within(p, mapping->count / 2, FL_MAX_MAPPING_KEYS, "keys in one mapping");
}

/* "<<: *a" and "<<: [*a, *b]" supply the keys that a mapping lacks. */
static bool merge(parser *p, fl_yaml *mapping, const fl_yaml *value)
{
    const bool several = value->kind == FL_YAML_LIST;
    for (size_t i = 0; i < (several ? value->count : 1); i++) {
        const fl_yaml *other = several ? value->children[i] : value;
        if (other->kind != FL_YAML_MAPPING)
            return fl_yaml_fail(mapping, p->error, "'<<' takes a mapping, or a list of them");
        for (size_t k = 0; k < other->count; k += 2)
            if (fl_yaml_find(mapping, other->children[k]->text) == mapping->count &&
                !add_pair(p, mapping, other->children[k], other->children[k + 1]))
                return false;
    }
    return true;
}

static bool resolve_merge(parser *p, fl_yaml *mapping)
{
    const size_t index = fl_yaml_find(mapping, "<<");
    if (index == mapping->count)
        return true;
    const fl_yaml *value = mapping->children[index + 1];
    mapping->count -= 2;
    memmove(mapping->children + index, mapping->children + index + 2,
            (mapping->count - index) * sizeof(fl_yaml *));
    return merge(p, mapping, value);
}

static const fl_yaml *parse_node(parser *p, size_t depth);

static const fl_yaml *parse_collection(parser *p, fl_yaml_kind kind, size_t depth)
{
    if (!within(p, depth, FL_MAX_NESTING, "levels of nesting"))
        return NULL;
    fl_yaml *node = fl_yaml_create(p->pool, kind, NULL, &p->here);
    while (advance(p)) {
        if (p->event.type == YAML_SEQUENCE_END_EVENT)
            return node;
        if (p->event.type == YAML_MAPPING_END_EVENT)
            return resolve_merge(p, node) ? node : NULL;
        const fl_yaml *child = parse_node(p, depth);
        if (!child)
            return NULL;
        if (kind == FL_YAML_LIST) {
            fl_yaml_append(node, child);
            continue;
        }
        const fl_yaml *value = advance(p) ? parse_node(p, depth) : NULL;
        if (!value || !add_pair(p, node, child, value))
            return NULL;
    }
    return NULL;
}

static const fl_yaml *parse_node(parser *p, size_t depth)
{
    const yaml_event_type_t type = p->event.type;
    if (type == YAML_ALIAS_EVENT)
        return parse_alias(p);

    /* The events that start a node all begin with an anchor and a tag. */
    const char *tag = (const char *)p->event.data.scalar.tag;
    const char *name = (const char *)p->event.data.scalar.anchor;
    if (tag && !strstr(tag, "tag:yaml.org,")) {
        fl_yaml_fail(&p->here, p->error, "the tag '%.60s' has no meaning in a scenario", tag);
        return NULL;
    }
    if (name)
        name = fl_yaml_create(p->pool, FL_YAML_SCALAR, name, &p->here)->text;
    const size_t values_before = p->values++, bytes_before = p->bytes;
    if (!within(p, p->values, FL_MAX_VALUES, "values"))
        return NULL;

    const fl_yaml_kind kind = type == YAML_SEQUENCE_START_EVENT ? FL_YAML_LIST : FL_YAML_MAPPING;
    const fl_yaml *node =
        type == YAML_SCALAR_EVENT ? parse_scalar(p) : parse_collection(p, kind, depth + 1);
    if (!node || !name)
        return node;
    if (!within(p, p->anchor_count + 1, FL_MAX_ANCHORS, "anchors"))
        return NULL;
    p->anchors[p->anchor_count++] = (anchor){name, XXH3_64bits(name, strlen(name)), node,
                                             p->values - values_before, p->bytes - bytes_before};
    return node;
}

static const fl_yaml *parse_stream(parser *p)
{
    const fl_yaml *root = fl_yaml_create(p->pool, FL_YAML_EMPTY, NULL, &p->here);
    while (advance(p)) {
        if (p->event.type == YAML_STREAM_END_EVENT)
            return root;
        if (p->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const fl_yaml *node = advance(p) ? parse_node(p, 0) : NULL;
        if (!node)
            return NULL;
        if (node->kind == FL_YAML_EMPTY)
            continue;
        if (root->kind != FL_YAML_EMPTY) {
            fl_yaml_fail(node, p->error, "a second YAML document; remove the '---' before it");
            return NULL;
        }
        root = node;
    }
    return NULL;
}

static const fl_yaml *parse(fl_yaml_pool *pool, fl_yaml start, const char *text, fl_error *error)
{
    parser *p = fl_alloc(1, sizeof *p);
    p->text = text;
    p->here = start;
    p->pool = pool;
    p->error = error;
    const fl_yaml *root = NULL;
    if (yaml_parser_initialize(&p->yaml)) {
        yaml_parser_set_input_string(&p->yaml, (const unsigned char *)text, strlen(text));
        root = parse_stream(p);
    } else {
        fl_fail(error, FL_RUN_BROKE, "out of memory");
    }
    yaml_event_delete(&p->event);
    yaml_parser_delete(&p->yaml);
    free(p);
    return root;
}

const fl_yaml *fl_tree_of_file(fl_yaml_pool *pool, const char *path, const char *text,
                               fl_error *error)
{
    return parse(pool, (fl_yaml){.source = path, .line = 1}, text, error);
}

const fl_yaml *fl_tree_of_option(fl_yaml_pool *pool, const char *option, const char *text,
                                 fl_error *error)
{
    const fl_yaml *kept = fl_yaml_create(pool, FL_YAML_SCALAR, option, &(fl_yaml){0});
    return parse(pool, (fl_yaml){.source = kept->text}, text, error);
}
