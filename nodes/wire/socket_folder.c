#include "nodes/wire/socket_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nodes/base/memory.h"

#define NAME_PREFIX "fadelink-sockets-"

/* A socket's path ends at 107 bytes; the folder's name and the socket's need about 32. */
enum {
    MAX_BASE_BYTES = 72
};

struct fl_socket_folder {
    char path[MAX_BASE_BYTES + sizeof "/" NAME_PREFIX "XXXXXX"];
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

/* NULL unless the folder is this user's, still exists, and was not locked. */
static DIR *lock_folder(int parent, const char *name)
{
    const int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    struct stat status;
    DIR *locked = NULL;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 && fstatat(parent, name, &status, 0) == 0 &&
        status.st_uid == geteuid())
        locked = fdopendir(descriptor);
    if (!locked)
        close(descriptor);
    return locked;
}

static void remove_folder(int parent, const char *name, DIR *locked)
{
    struct stat status;
    for (const struct dirent *entry; (entry = readdir(locked));)
        if (fstatat(dirfd(locked), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISSOCK(status.st_mode))
            unlinkat(dirfd(locked), entry->d_name, 0);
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

void fl_clear_abandoned_folders(void)
{
    DIR *base = opendir(base_path());
    if (!base)
        return;
    for (const struct dirent *entry; (entry = readdir(base));) {
        if (fnmatch(NAME_PREFIX "??????", entry->d_name, 0) != 0)
            continue;
        DIR *locked = lock_folder(dirfd(base), entry->d_name);
        if (locked)
            remove_folder(dirfd(base), entry->d_name, locked);
    }
    closedir(base);
}
