#include "tools/scenario/supplied.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <uv.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"
#include "tools/score/out/files.h"

#define SUFFIX ".yaml"

char *fl_supplied_folder(void)
{
    char home[PATH_MAX];
    if (uv_exepath(home, &(size_t){sizeof home}) != 0)
        return NULL;
    *strrchr(home, '/') = '\0';

    /* tools/package/meson.build makes both places. */
    const char *const places[] = {FL_SCENARIOS_WHEN_BUILT, FL_SCENARIOS_WHEN_INSTALLED};
    char *folder = NULL;
    for (size_t i = 0; !folder && i < FL_COUNT(places); i++) {
        char *path = fl_format("%s/%s", places[i][0] == '/' ? "" : home, places[i]);
        folder = realpath(path, NULL);
        free(path);
    }
    return folder;
}

char **fl_supplied_names(void)
{
    char *folder = fl_supplied_folder();
    char **names = folder ? fl_list_folder(folder) : fl_alloc(1, sizeof *names), **end = names;
    free(folder);
    for (char **name = names; *name; name++) {
        char *dot = strchr(*name, '.');
        if (dot && dot != *name && strcmp(dot, SUFFIX) == 0) {
            *dot = '\0';
            *end++ = *name;
        } else {
            free(*name);
        }
    }
    *end = NULL;
    return names;
}

/* Gives back the path if a file is there, and otherwise frees it. A folder does not count, or
 * "run demo --out demo" would work only once. */
static char *if_file(char *path)
{
    struct stat status;
    if (lstat(path, &status) == 0 && (stat(path, &status) != 0 || !S_ISDIR(status.st_mode)))
        return path;
    free(path);
    return NULL;
}

static char *supplied_path(const char *name)
{
    char *folder = fl_supplied_folder();
    char *path = folder ? if_file(fl_format("%s/%s" SUFFIX, folder, name)) : NULL;
    free(folder);
    return path;
}

static void fail_unknown(const char *word, fl_error *error)
{
    char **names = fl_supplied_names();
    size_t count = 0;
    while (names[count])
        count++;
    if (count)
        fl_fail_unknown(error, "scenario", word, (const char *const *)names, count);
    else
        fl_fail(error, FL_BAD_INPUT,
                "there is no file '%.60s', and the supplied scenarios are not at %s", word,
                FL_SCENARIOS_WHEN_INSTALLED " from the executable");
    fl_free_list(names);
}

char *fl_scenario_locate(const char *word, fl_error *error)
{
    if (strpbrk(word, "./"))
        return fl_copy_string(word);
    char *path = if_file(fl_copy_string(word));
    path = path ? path : if_file(fl_format("%s" SUFFIX, word));
    path = path ? path : supplied_path(word);
    /* Loading a folder says what is wrong with that. */
    if (!path && stat(word, &(struct stat){0}) == 0)
        return fl_copy_string(word);
    if (!path)
        fail_unknown(word, error);
    return path;
}
