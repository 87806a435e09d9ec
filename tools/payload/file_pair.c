#include "tools/payload/file_pair.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/score/out/files.h"
#include "tools/score/out/folder.h"

enum {
    COMPARED_BYTES = 1 << 16,
    PERMISSIONS = 0777,
};

bool fl_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* Follows symbolic links, so that the file is replaced and not the link. */
static char *resolve(const char *path)
{
    char *resolved = realpath(path, NULL);
    return resolved ? resolved : fl_copy_string(path);
}

static bool check_clear_of_results(const char *path, const char *out, fl_error *error)
{
    char *resolved = resolve(path);
    const char *slash = strrchr(resolved, '/'), *name = slash ? slash + 1 : resolved;
    char *folder = fl_format("%.*s.", (int)(name - resolved), resolved);
    const bool clash = out && fl_folder_uses_name(name) && fl_same_file(folder, out);
    free(folder);
    free(resolved);
    return !clash || fl_fail(error, FL_BAD_INPUT,
                             "--out would replace %s with results; name another folder", path);
}

static bool open_input(fl_file_pair *files, const char *path, fl_error *error)
{
    /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
    files->input = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    if (files->input < 0 || fstat(files->input, &status) != 0)
        return fl_fail(error, FL_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    files->bytes = (uint64_t)status.st_size;
    /* The files of /proc are regular, but longer than their size. */
    return (S_ISREG(status.st_mode) && pread(files->input, &(char){0}, 1, status.st_size) == 0) ||
           fl_fail(error, FL_BAD_INPUT,
                   "--send needs a regular file of a fixed size, since lost parts are read again, "
                   "and %s is not one; copy it to a file first",
                   path);
}

static mode_t usual_permissions(void)
{
    const mode_t mask = umask(0);
    umask(mask);
    return DEFFILEMODE & ~mask;
}

static bool open_output(fl_file_pair *files, const char *path, fl_error *error)
{
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!*path || (exists && !S_ISREG(old.st_mode)))
        return fl_fail(error, FL_BAD_INPUT,
                       "--receive needs the name of a regular file, and '%s' is not one", path);
    files->name = resolve(path);
    files->partial_name = fl_format("%s.partial-XXXXXX", files->name);
    if (!exists || access(path, W_OK) == 0)
        files->output = mkstemp(files->partial_name);
    if (files->output < 0)
        return fl_fail(error, FL_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    fcntl(files->output, F_SETFD, FD_CLOEXEC);
    fchmod(files->output, exists ? old.st_mode & PERMISSIONS : usual_permissions());
    return true;
}

bool fl_file_pair_open(fl_file_pair *files, const char *send, const char *receive, const char *out,
                       fl_error *error)
{
    *files = (fl_file_pair){.input = -1, .output = -1};
    if (fl_same_file(send, receive))
        return fl_fail(error, FL_BAD_INPUT,
                       "--receive %s is the file to send, and would overwrite it; name another",
                       receive);
    if (!open_input(files, send, error))
        return false;
    /* The file may be meant to arrive among the results. Any failure here shows again there. */
    if (out)
        fl_make_folders(out);
    return check_clear_of_results(send, out, error) &&
           check_clear_of_results(receive, out, error) && open_output(files, receive, error);
}

void fl_file_pair_close(fl_file_pair *files)
{
    if (files->input >= 0)
        close(files->input);
    if (files->output >= 0) {
        close(files->output);
        if (files->partial_name)
            unlink(files->partial_name);
    }
    free(files->partial_name);
    free(files->name);
}

static bool fail_to_write(const fl_file_pair *files, int cause, fl_error *error)
{
    return fl_fail(error, FL_RUN_BROKE, "cannot write %s: %s", files->name, strerror(cause));
}

bool fl_file_pair_write(fl_file_pair *files, fl_file_segment segment, const uint8_t *bytes,
                        fl_error *error)
{
    const int cause = lseek(files->output, (off_t)segment.offset, SEEK_SET) < 0
                          ? errno
                          : fl_write_all(files->output, bytes, segment.length);
    return !cause || fail_to_write(files, cause, error);
}

static bool compare(const fl_file_pair *files, fl_error *error)
{
    uint8_t sent[COMPARED_BYTES], arrived[COMPARED_BYTES];
    ssize_t size = 1;
    for (off_t offset = 0; size > 0; offset += size) {
        size = pread(files->input, sent, sizeof sent, offset);
        const ssize_t arrived_size = pread(files->output, arrived, sizeof arrived, offset);
        if (size < 0 || arrived_size < 0)
            return fl_fail(error, FL_RUN_BROKE, "cannot check %s: %s", files->name,
                           strerror(errno));
        if (size != arrived_size || memcmp(sent, arrived, (size_t)size) != 0)
            return fl_fail(error, FL_RUN_BROKE,
                           "what arrived differs from the file sent, so %s was not written: the "
                           "file changed during the run, or a damaged frame passed its CRC",
                           files->name);
    }
    return true;
}

bool fl_file_pair_keep(fl_file_pair *files, fl_error *error)
{
    if (!compare(files, error))
        return false;
    if (fsync(files->output) != 0 || rename(files->partial_name, files->name) != 0)
        return fail_to_write(files, errno, error);
    free(files->partial_name);
    files->partial_name = NULL;
    return true;
}
