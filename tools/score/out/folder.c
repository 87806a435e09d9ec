#include "tools/score/out/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/score/out/constellations.h"
#include "tools/score/out/csv.h"
#include "tools/score/out/files.h"

#define CHECKSUMS ".fadelink-checksums"
#define NEW_FILE ".fadelink-new"
#define NEW_SCENARIO ".fadelink-new-scenario"

enum {
    CHECKSUMS_BYTES = 1 << 20,
};

/* What stands near the start of each file of results. */
static const struct {
    const char *name, *mark;
} marks[] = {
    {"summary.json", "{\n  \"generator\": \"fadelink\""},
    {"frames.csv", FL_FRAMES_CSV_OPENING},
    {"events.csv", FL_EVENTS_CSV_OPENING},
    {"constellations.csv", FL_CONSTELLATIONS_CSV_OPENING},
    {"report.html", FL_PAGE_MARK},
};

struct fl_folder {
    char *path;
    int handle;
    char *checksums; /* as they were on opening */
};

static bool is_scenario_file(const char *name)
{
    if (strncmp(name, "trace-", strlen("trace-")) != 0)
        return strcmp(name, "scenario.yaml") == 0;
    const char *number = name + strlen("trace-");
    const size_t digits = strspn(number, "0123456789");
    return digits && strcmp(number + digits, ".csv") == 0;
}

bool fl_folder_uses_name(const char *name)
{
    for (size_t i = 0; i < FL_COUNT(marks); i++)
        if (strcmp(name, marks[i].name) == 0)
            return true;
    return is_scenario_file(name) || strcmp(name, CHECKSUMS) == 0 || strcmp(name, NEW_FILE) == 0;
}

/* Empty if the file cannot be read. */
static fl_phrase checksum_line(int handle, const char *name)
{
    uint64_t hash;
    return fl_hash_file(handle, name, &hash) ? fl_phrase_of("%016" PRIx64 " %s\n", hash, name)
                                             : (fl_phrase){""};
}

static bool is_foreign(const fl_folder *folder, const char *name)
{
    if (is_scenario_file(name)) {
        const fl_phrase line = checksum_line(folder->handle, name);
        return !*line.text || !strstr(folder->checksums, line.text);
    }
    for (size_t i = 0; i < FL_COUNT(marks); i++)
        if (strcmp(name, marks[i].name) == 0)
            return !fl_file_is_marked(folder->handle, name, marks[i].mark);
    return false;
}

static bool check_files(fl_folder *folder, fl_error *error)
{
    folder->checksums = fl_alloc(CHECKSUMS_BYTES, 1);
    fl_read_opening(folder->handle, CHECKSUMS, folder->checksums, CHECKSUMS_BYTES);
    char **names = fl_list_folder(folder->path);
    char **name = names;
    while (*name && !is_foreign(folder, *name))
        name++;
    const bool clear =
        !*name || fl_fail(error, FL_BAD_INPUT,
                          "--out would replace %s/%s, which %s; move that file, or "
                          "name another folder",
                          folder->path, *name,
                          strstr(folder->checksums, *name) ? "has been edited since a run wrote it"
                                                           : "no run wrote");
    fl_free_list(names);
    return clear;
}

static bool claim(fl_folder *folder, fl_error *error)
{
    int cause = fl_make_folders(folder->path);
    if (!cause) {
        folder->handle = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (folder->handle < 0 || access(folder->path, W_OK | X_OK) != 0)
            cause = errno;
    }
    if (cause)
        return fl_fail(error, cause == ENOSPC ? FL_RUN_BROKE : FL_BAD_INPUT,
                       "cannot use '%s' as the folder for results: %s", folder->path,
                       strerror(cause));
    /* A file system that has no locks is no reason to refuse. */
    if (flock(folder->handle, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fl_fail(error, FL_BAD_INPUT,
                       "another run is writing to %s; wait for it, or name another folder",
                       folder->path);
    return true;
}

fl_folder *fl_folder_claim(const char *path, fl_error *error)
{
    fl_folder *folder = fl_alloc(1, sizeof *folder);
    folder->path = fl_copy_string(path);
    for (size_t end = strlen(path); end > 1 && path[end - 1] == '/'; end--)
        folder->path[end - 1] = '\0';
    folder->handle = -1;
    if (claim(folder, error))
        return folder;
    fl_folder_close(folder);
    return NULL;
}

fl_folder *fl_folder_open(const char *path, fl_error *error)
{
    fl_folder *folder = fl_folder_claim(path, error);
    if (!folder || check_files(folder, error))
        return folder;
    fl_folder_close(folder);
    return NULL;
}

void fl_folder_close(fl_folder *folder)
{
    if (!folder)
        return;
    if (folder->handle >= 0)
        close(folder->handle);
    free(folder->checksums);
    free(folder->path);
    free(folder);
}

const char *fl_folder_path(const fl_folder *folder)
{
    return folder->path;
}

bool fl_folder_fail(const fl_folder *folder, const char *name, int cause, fl_error *error)
{
    const bool full = cause == ENOSPC || cause == EDQUOT;
    return fl_fail(error, FL_RUN_BROKE, "cannot write %s/%s: %s%s", folder->path, name,
                   strerror(cause), full ? "; free some space, or give --out another disk" : "");
}

int fl_folder_create(fl_folder *folder, const char *name, fl_error *error)
{
    const int file = fl_create_file(folder->handle, name);
    if (file < 0)
        fl_folder_fail(folder, name, errno, error);
    return file;
}

void fl_folder_remove(fl_folder *folder, const char *name)
{
    unlinkat(folder->handle, name, 0);
}

bool fl_folder_replace(fl_folder *folder, const char *name, const char *text, fl_error *error)
{
    const int cause = fl_replace_file(folder->handle, name, NEW_FILE, text);
    return !cause || fl_folder_fail(folder, name, cause, error);
}

/* The earlier lines, then one for each of the named files. The caller frees the text. */
static char *checksums_of(const char *earlier, int handle, char **names)
{
    char *text = fl_copy_string(earlier);
    for (size_t length = strlen(text); *names; names++) {
        const fl_phrase line = checksum_line(handle, *names);
        const size_t added = strlen(line.text);
        text = fl_resize(text, length + added + 1, 1);
        memcpy(text + length, line.text, added + 1);
        length += added;
    }
    return text;
}

static void remove_stale_traces(fl_folder *folder, const char *checksums)
{
    char **names = fl_list_folder(folder->path);
    for (char **name = names; *name; name++)
        if (is_scenario_file(*name) && !strstr(checksums, *name) && !is_foreign(folder, *name))
            fl_folder_remove(folder, *name);
    fl_free_list(names);
}

/* While files move, the checksums cover the old and the new, so a kill leaves none foreign. */
static bool move_in(fl_folder *folder, const char *stage_path, int stage, fl_error *error)
{
    char **names = fl_list_folder(stage_path);
    char *both = checksums_of(folder->checksums, stage, names);
    const char *fresh = both + strlen(folder->checksums);
    bool moved = fl_folder_replace(folder, CHECKSUMS, both, error);
    for (char **name = names; moved && *name; name++)
        if (renameat(stage, *name, folder->handle, *name) != 0)
            moved = fl_folder_fail(folder, *name, errno, error);
    if (moved)
        remove_stale_traces(folder, fresh);
    moved = moved && fl_folder_replace(folder, CHECKSUMS, fresh, error);
    free(both);
    fl_free_list(names);
    return moved;
}

static void empty_stage(const char *stage_path, int stage)
{
    char **names = fl_list_folder(stage_path);
    for (char **name = names; *name; name++)
        unlinkat(stage, *name, 0);
    fl_free_list(names);
}

bool fl_folder_save_scenario(fl_folder *folder, const fl_scenario *scenario,
                             fl_scenario_writer *writer, fl_error *error)
{
    if (mkdirat(folder->handle, NEW_SCENARIO, 0777) != 0 && errno != EEXIST)
        return fl_folder_fail(folder, "scenario.yaml", errno, error);
    const int stage =
        openat(folder->handle, NEW_SCENARIO, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (stage < 0)
        return fl_folder_fail(folder, "scenario.yaml", errno, error);
    char *stage_path = fl_format("%s/%s", folder->path, NEW_SCENARIO);

    empty_stage(stage_path, stage); /* A killed run may have left files there. */
    const bool saved =
        writer(scenario, stage_path, error) && move_in(folder, stage_path, stage, error);
    empty_stage(stage_path, stage);
    unlinkat(folder->handle, NEW_SCENARIO, AT_REMOVEDIR);
    close(stage);
    free(stage_path);
    return saved;
}
