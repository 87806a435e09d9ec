#include "tools/suite/find.h"

#include <errno.h>
#include <fts.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/score/out/files.h"

typedef struct {
    char **paths;
    size_t count;
} path_list;

static void add(path_list *list, const char *path)
{
    list->paths = fl_grow(list->paths, list->count, sizeof *list->paths);
    list->paths[list->count++] = path ? fl_copy_string(path) : NULL;
}

static bool is_scenario_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && (strcasecmp(dot, ".yaml") == 0 || strcasecmp(dot, ".yml") == 0 ||
                   strcasecmp(dot, ".json") == 0);
}

static bool holds(const char *folder, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return access(path, F_OK) == 0;
}

static bool is_left_out(const FTSENT *entry)
{
    return entry->fts_name[0] == '.' ||
           (entry->fts_info == FTS_D &&
            (holds(entry->fts_path, "summary.json") || holds(entry->fts_path, "sweep.json")));
}

/* A file that cannot be read is listed all the same, so that loading it says why. */
static bool visit(FTS *walk, FTSENT *entry, path_list *list, fl_error *error)
{
    const bool named = entry->fts_level == FTS_ROOTLEVEL;
    const int kind = entry->fts_info;
    if (!named && is_left_out(entry))
        fts_set(walk, entry, FTS_SKIP);
    else if (kind == FTS_DNR || kind == FTS_ERR)
        return fl_fail(error, FL_BAD_INPUT, "cannot read the folder %s: %s", entry->fts_path,
                       strerror(entry->fts_errno));
    else if (kind != FTS_D && kind != FTS_DP && kind != FTS_DC &&
             (named || is_scenario_name(entry->fts_name)))
        add(list, entry->fts_path);
    return true;
}

static int by_name(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static bool search(const char *path, path_list *list, fl_error *error)
{
    char *roots[] = {fl_copy_string(path), NULL};
    FTS *walk = fts_open(roots, FTS_LOGICAL, by_name);
    const size_t before = list->count;
    bool going =
        walk || fl_fail(error, FL_BAD_INPUT, "cannot read '%s': %s", path, strerror(errno));
    for (FTSENT *entry; going && (entry = fts_read(walk));)
        going = visit(walk, entry, list, error);
    if (walk)
        fts_close(walk);
    free(roots[0]);
    return going &&
           (list->count > before ||
            fl_fail(error, FL_BAD_INPUT,
                    "%s holds no scenarios; their names end in .yaml, .yml or .json", path));
}

char **fl_find_scenarios(const char *const *paths, size_t count, fl_error *error)
{
    path_list list = {0};
    bool found = true;
    for (size_t i = 0; found && i < count; i++)
        found = search(paths[i], &list, error);
    add(&list, NULL);
    if (found)
        return list.paths;
    fl_free_list(list.paths);
    return NULL;
}
