#include "tools/score/out/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "nodes/base/memory.h"

int fl_make_folders(const char *path)
{
    char *partial = fl_copy_string(path);
    int failure = 0;
    for (char *slash = partial; slash && !failure;) {
        slash = *slash ? strchr(slash + 1, '/') : NULL;
        if (slash)
            *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST)
            failure = errno;
        if (slash)
            *slash = '/';
    }
    free(partial);
    return failure;
}

int fl_write_all(int file, const void *bytes, size_t count)
{
    for (size_t done = 0; done < count;) {
        const ssize_t written = write(file, (const char *)bytes + done, count - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

int fl_create_file(int folder, const char *name)
{
    unlinkat(folder, name, 0);
    return openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

int fl_replace_file(int folder, const char *name, const char *temporary, const char *text)
{
    const int file = fl_create_file(folder, temporary);
    if (file < 0)
        return errno;
    int cause = fl_write_all(file, text, strlen(text));
    if (close(file) != 0 && !cause)
        cause = errno;
    if (!cause && renameat(folder, temporary, folder, name) != 0)
        cause = errno;
    if (cause)
        unlinkat(folder, temporary, 0);
    return cause;
}

static int open_regular(int folder, const char *name)
{
    struct stat status;
    if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(status.st_mode))
        return -1;
    return openat(folder, name, O_RDONLY | O_CLOEXEC);
}

bool fl_read_opening(int folder, const char *name, char *text, size_t size)
{
    const int file = open_regular(folder, name);
    if (file < 0)
        return false;
    const ssize_t count = read(file, text, size - 1);
    close(file);
    text[count > 0 ? count : 0] = '\0';
    return count >= 0;
}

bool fl_file_is_marked(int folder, const char *name, const char *mark)
{
    char opening[512];
    return fl_read_opening(folder, name, opening, sizeof opening) &&
           (!*opening || strstr(opening, mark));
}

bool fl_hash_file(int folder, const char *name, uint64_t *hash)
{
    const int file = open_regular(folder, name);
    if (file < 0)
        return false;
    char block[16384];
    ssize_t count;
    *hash = 0;
    while ((count = read(file, block, sizeof block)) > 0)
        *hash = XXH64(block, (size_t)count, *hash);
    close(file);
    return count == 0;
}

char **fl_list_folder(const char *path)
{
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, NULL, alphasort);
    char **names = fl_alloc(count > 0 ? (size_t)count + 1 : 1, sizeof *names);
    for (int i = 0, kept = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
            names[kept++] = fl_copy_string(name);
        free(entries[i]);
    }
    free(entries);
    return names;
}

void fl_free_list(char **names)
{
    for (char **name = names; *name; name++)
        free(*name);
    free(names);
}
