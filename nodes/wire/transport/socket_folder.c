#include "nodes/wire/transport/socket_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "nodes/base/memory.h"

#define NAME_PREFIX "fadelink-sockets-"
#define CLAIMED_PREFIX "fadelink-link-"
#define NAME_FILE "name"

/* A socket's path ends at 107 bytes; the folder's name and the socket's need up to 35. */
enum {
    MAX_BASE_BYTES = 72,
    MAX_NAME_BYTES = 100,
    HASH_BITS = 48,
};

struct fl_socket_folder {
    char path[MAX_BASE_BYTES + sizeof "/" CLAIMED_PREFIX + HASH_BITS / 4];
    DIR *locked;
};

static const char *base_path(void)
{
    static const char *const variables[] = {"XDG_RUNTIME_DIR", "TMPDIR"};
    for (size_t i = 0; i < FL_COUNT(variables); i++) {
        const char *path = getenv(variables[i]);
        if (path && path[0] == '/' && strlen(path) <= MAX_BASE_BYTES &&
            access(path, W_OK | X_OK) == 0)
            return path;
    }
    return "/tmp";
}

/* NULL unless the folder is this user's, still has that name, and was not locked. */
static DIR *lock_folder(int parent, const char *name)
{
    const int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    struct stat named, opened;
    DIR *locked = NULL;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 && fstatat(parent, name, &named, 0) == 0 &&
        fstat(descriptor, &opened) == 0 && named.st_ino == opened.st_ino &&
        opened.st_uid == geteuid())
        locked = fdopendir(descriptor);
    if (!locked)
        close(descriptor);
    return locked;
}

static void empty_folder(DIR *locked)
{
    struct stat status;
    rewinddir(locked);
    for (const struct dirent *entry; (entry = readdir(locked));)
        if (fstatat(dirfd(locked), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISSOCK(status.st_mode))
            unlinkat(dirfd(locked), entry->d_name, 0);
    unlinkat(dirfd(locked), NAME_FILE, 0);
}

static void remove_folder(int parent, const char *name, DIR *locked)
{
    empty_folder(locked);
    unlinkat(parent, name, AT_REMOVEDIR);
    closedir(locked);
}

fl_socket_folder *fl_socket_folder_create(fl_error *error)
{
    fl_socket_folder *folder = fl_alloc(1, sizeof *folder);
    /* Until it is locked, another run may take the new folder for abandoned and clear it. */
    for (int attempt = 0; attempt < 100; attempt++) {
        snprintf(folder->path, sizeof folder->path, "%s/" NAME_PREFIX "XXXXXX", base_path());
        if (!mkdtemp(folder->path))
            break;
        folder->locked = lock_folder(AT_FDCWD, folder->path);
        if (folder->locked)
            return folder;
        const int cause = errno;
        rmdir(folder->path);
        errno = cause;
    }
    fl_fail(error, FL_RUN_BROKE, "cannot make a folder for sockets in %s: %s; try --transport tcp",
            base_path(), strerror(errno));
    free(folder);
    return NULL;
}

/* The path holds a hash of the name, since a name may have any length and any characters. The name
 * itself is the text of a symbolic link, which appears all at once. */
fl_socket_folder *fl_socket_folder_claim(const char *name, fl_error *error)
{
    fl_socket_folder *folder = fl_alloc(1, sizeof *folder);
    const uint64_t hash = XXH64(name, strlen(name), geteuid()) >> (64 - HASH_BITS);
    snprintf(folder->path, sizeof folder->path, "%s/" CLAIMED_PREFIX "%012" PRIx64, base_path(),
             hash);
    const bool exists = mkdir(folder->path, S_IRWXU) == 0 || errno == EEXIST;
    folder->locked = exists ? lock_folder(AT_FDCWD, folder->path) : NULL;
    if (folder->locked) {
        empty_folder(folder->locked);
        if (symlinkat(name, dirfd(folder->locked), NAME_FILE) == 0)
            return folder;
    }
    fl_fail(error, exists && !folder->locked ? FL_BAD_INPUT : FL_RUN_BROKE,
            "cannot make a folder for sockets in %s: %s", base_path(), strerror(errno));
    if (folder->locked)
        remove_folder(AT_FDCWD, folder->path, folder->locked);
    free(folder);
    return NULL;
}

void fl_socket_folder_destroy(fl_socket_folder *folder)
{
    if (folder)
        remove_folder(AT_FDCWD, folder->path, folder->locked);
    free(folder);
}

const char *fl_socket_folder_path(const fl_socket_folder *folder)
{
    return folder->path;
}

static void visit_if_named(const char *folder, fl_folder_visitor *visit, void *context)
{
    char path[PATH_MAX], name[MAX_NAME_BYTES + 1] = "";
    const int length = snprintf(path, sizeof path, "%s/%s/" NAME_FILE, base_path(), folder);
    if (readlink(path, name, MAX_NAME_BYTES) <= 0)
        return;
    path[length - (int)strlen("/" NAME_FILE)] = '\0';
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid())
        visit(context, path, name);
}

void fl_visit_claimed_folders(fl_folder_visitor *visit, void *context)
{
    DIR *base = opendir(base_path());
    if (!base)
        return;
    for (const struct dirent *entry; (entry = readdir(base));) {
        const bool claimed = fnmatch(CLAIMED_PREFIX "????????????", entry->d_name, 0) == 0;
        if (!claimed && fnmatch(NAME_PREFIX "??????", entry->d_name, 0) != 0)
            continue;
        DIR *locked = lock_folder(dirfd(base), entry->d_name);
        if (locked)
            remove_folder(dirfd(base), entry->d_name, locked);
        else if (claimed && visit)
            visit_if_named(entry->d_name, visit, context);
    }
    closedir(base);
}

void fl_clear_abandoned_folders(void)
{
    fl_visit_claimed_folders(NULL, NULL);
}
