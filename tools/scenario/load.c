/* Loading: the file and the overrides fill a form, and each key of the table is read from it. */
#include "tools/scenario/scenario.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/external.h"
#include "tools/scenario/keys/field.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/link_checks.h"
#include "tools/scenario/reconcile.h"
#include "tools/scenario/rows.h"
#include "tools/scenario/supplied.h"
#include "tools/scenario/text.h"

/* Text copied from a web page has no-break spaces where YAML needs plain ones: in the indent and
 * after punctuation. One within a name is left alone. */
static void break_spaces(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        const bool loose = strncmp(from, "\u00a0", 2) == 0 &&
                           (to == text || strchr("\n :,-{[", to[-1]) || strchr("\n #", from[2]));
        *to++ = (char)(loose ? ' ' : *from);
        from += loose;
    }
    *to = '\0';
}

/* This comes before any other key is looked at, since a newer version may have new ones. */
static bool check_version(const fl_yaml *root, fl_error *error)
{
    const size_t at = root->kind == FL_YAML_MAPPING ? fl_yaml_find(root, "version") : root->count;
    const fl_yaml *version = at < root->count ? root->children[at + 1] : NULL;
    if (!version || !version->text || !(strtod(version->text, NULL) > FL_SCENARIO_VERSION))
        return true;
    return fl_yaml_fail(version, error,
                        "this scenario is of version %.20s, and fadelink " FL_VERSION
                        " reads version %d; use a newer fadelink",
                        version->text, FL_SCENARIO_VERSION);
}

static bool fill_from_file(fl_loader *loader, bool *encoding_is_guessed, fl_error *error)
{
    char *text = fl_text_read(loader->path, FL_MAX_SCENARIO_BYTES, encoding_is_guessed, error);
    if (!text)
        return false;
    break_spaces(text);
    const fl_yaml *root = fl_tree_of_file(&loader->pool, loader->path, text, error);
    free(text);
    if (root && root->kind == FL_YAML_EMPTY)
        fl_yaml_warn(loader->warnings, root, "the scenario is empty, so every key has its default");
    return root && check_version(root, error) && fl_form_fill(&loader->form, root, error);
}

static bool fill_with_nothing(fl_loader *loader, fl_error *error)
{
    const fl_yaml *root = fl_tree_of_option(&loader->pool, "the default scenario", "{}", error);
    loader->path = "";
    return root && fl_form_fill(&loader->form, root, error);
}

static const fl_yaml *node_for(fl_loader *loader, const fl_key *key, fl_error *error)
{
    const fl_yaml *given = fl_form_given(&loader->form, key->path);
    return given ? given : fl_tree_of_option(&loader->pool, "a default", key->fallback, error);
}

static bool store(fl_loader *loader, const fl_key *key, const fl_yaml *node, fl_error *error)
{
    fl_value value;
    if (!fl_form_parse(&loader->form, key, node, &value, error))
        return false;
    fl_field_store(loader->scenario, key, value);
    return true;
}

static bool read_values(fl_loader *loader, const fl_key *key, fl_error *error)
{
    const fl_yaml *node = node_for(loader, key, error);
    if (!node)
        return false;
    if (!fl_field_is_list(loader->scenario, key))
        return store(loader, key, node, error);
    const fl_yaml *list = fl_node_as_list(&loader->pool, node);
    for (size_t i = 0; i < list->count; i++)
        if (!store(loader, key, list->children[i], error))
            return false;
    return true;
}

static bool read_rows(fl_loader *loader, const fl_key *key, fl_error *error)
{
    const fl_yaml *node = node_for(loader, key, error);
    if (!node)
        return false;
    const fl_yaml *list = fl_node_as_list(&loader->pool, node);
    if (list->count > key->rows->limit)
        return fl_yaml_fail(list->children[key->rows->limit], error,
                            "%s has more than the limit of %zu entries", key->path,
                            key->rows->limit);
    return key->rows->read(loader, list, error);
}

/* Rows come last, so that their readers see the rest of the scenario in its final form. */
static bool read_keys(fl_loader *loader, fl_error *error)
{
    const fl_key *first = fl_scenario_keys.keys, *end = first + fl_scenario_keys.count;
    for (const fl_key *key = first; key < end; key++) {
        if (key->type != FL_KEY_ROWS && !read_values(loader, key, error))
            return false;
        if (loader->scenario->link)
            loader->form.symbol_rate_bd = loader->scenario->link->symbol_rate_bd;
    }
    if (!fl_reconcile(&loader->form, loader->scenario, error) || !fl_check_external(loader, error))
        return false;
    for (const fl_key *key = first; key < end; key++)
        if (key->type == FL_KEY_ROWS && !read_rows(loader, key, error))
            return false;
    return fl_check_link(loader, error);
}

fl_scenario *fl_scenario_load_again(const char *path, const char *const *overrides,
                                    size_t override_count, fl_warnings *warnings, fl_error *error)
{
    char *file = path ? fl_scenario_locate(path, error) : NULL;
    if (path && !file)
        return NULL;
    fl_loader loader = {
        .path = file,
        .form = {.table = fl_scenario_keys},
        .scenario = fl_alloc(1, sizeof(fl_scenario)),
        .warnings = warnings,
    };
    fadelink__scenario__init(loader.scenario);
    bool encoding_is_guessed = false;
    bool done = path ? fill_from_file(&loader, &encoding_is_guessed, error)
                     : fill_with_nothing(&loader, error);
    for (size_t i = 0; done && i < override_count; i++)
        done = fl_form_override(&loader.form, &loader.pool, overrides[i], error);
    done = done && read_keys(&loader, error);
    if (!done && encoding_is_guessed)
        fl_text_admit_guess(file, error);
    fl_yaml_pool_free(&loader.pool);
    free(file);
    if (done)
        return loader.scenario;
    fl_scenario_free(loader.scenario);
    return NULL;
}

fl_scenario *fl_scenario_load(const char *path, const char *const *overrides, size_t override_count,
                              fl_error *error)
{
    return fl_scenario_load_again(path, overrides, override_count, &(fl_warnings){0}, error);
}

void fl_scenario_free(fl_scenario *scenario)
{
    fadelink__scenario__free_unpacked(scenario, NULL);
}
