#include "tools/radio/sigmf/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/wire/packed.h"
#include "tools/radio/file.h"
#include "tools/score/out/files.h"

/* Comes first in the metadata, and is how a recording is known for one of ours. */
#define MARK "\"core:recorder\": \"fadelink "

static const char closing[] = "\n]}\n";

enum {
    CLOSING_BYTES = sizeof closing - 1,
    BATCH_BYTES = 1 << 14,
};

typedef struct {
    char *path;
    int file;
    off_t size;  /* of what is whole, less the closing */
    int failure; /* the first errno */
} part;

struct fl_sigmf_writer {
    part meta, data;
    fl_packed text; /* metadata that is not yet written */
    bool annotated;
};

static int add_bytes(const char *bytes, size_t size, void *text)
{
    if (size)
        memcpy(fl_packed_extend(text, size), bytes, size);
    return 0;
}

static void add(fl_sigmf_writer *writer, const char *before, const json_t *value, size_t flags)
{
    add_bytes(before, strlen(before), &writer->text);
    if (value)
        json_dump_callback(value, add_bytes, &writer->text, flags);
}

static int write_at_end(const part *meta, const void *bytes, size_t size)
{
    return lseek(meta->file, meta->size, SEEK_SET) < 0 ? errno
                                                       : fl_write_all(meta->file, bytes, size);
}

/* Each batch goes over the last one's closing. If the disk fills, that closing is put back. */
static void flush(fl_sigmf_writer *writer)
{
    part *meta = &writer->meta;
    add(writer, closing, NULL, 0);
    if (!meta->failure)
        meta->failure = write_at_end(meta, writer->text.bytes, writer->text.size);
    if (!meta->failure)
        meta->size += (off_t)writer->text.size - CLOSING_BYTES;
    else if (ftruncate(meta->file, meta->size + CLOSING_BYTES) == 0)
        write_at_end(meta, closing, CLOSING_BYTES);
    writer->text.size = 0;
}

static bool check_written(const part *written, fl_error *error)
{
    return !written->failure || fl_fail_to_write(written->path, written->failure, error);
}

static bool check_replaceable(const char *name, const char *ending, fl_error *error)
{
    char *path = fl_sigmf_path(name, ending), *meta_path = fl_sigmf_path(name, FL_SIGMF_META);
    struct stat status;
    char opening[128];
    const bool replaceable =
        lstat(path, &status) != 0 ||
        (S_ISREG(status.st_mode) && fl_read_opening(AT_FDCWD, meta_path, opening, sizeof opening) &&
         strstr(opening, MARK)) ||
        fl_fail(error, FL_BAD_INPUT,
                "%s exists, and is not part of a recording that fadelink made; move it, or choose "
                "another name",
                path);
    free(path);
    free(meta_path);
    return replaceable;
}

bool fl_sigmf_check_name(const char *name, fl_error *error)
{
    const size_t length = fl_sigmf_name_length(name);
    if (!length || name[length - 1] == '/' || strcmp(name, "-") == 0)
        return fl_fail(error, FL_BAD_INPUT, "a recording needs a name for its two files, not '%s'",
                       name);
    return check_replaceable(name, FL_SIGMF_META, error) &&
           check_replaceable(name, FL_SIGMF_DATA, error);
}

static bool create(part *created, fl_error *error)
{
    const char *slash = strrchr(created->path, '/');
    char *folder = fl_format("%.*s.", slash ? (int)(slash + 1 - created->path) : 0, created->path);
    errno = fl_make_folders(folder);
    created->file = errno ? -1 : fl_create_file(AT_FDCWD, created->path);
    free(folder);
    return created->file >= 0 ||
           fl_fail(error, FL_BAD_INPUT, "cannot write to %s: %s", created->path, strerror(errno));
}

static void declare_extension(json_t *global)
{
    json_t *declared = json_array();
    const json_t *given = json_object_get(global, "core:extensions");
    for (size_t i = 0; i < json_array_size(given); i++) {
        json_t *extension = json_array_get(given, i);
        const char *name = json_string_value(json_object_get(extension, "name"));
        if (name && strcmp(name, FL_SIGMF_EXTENSION) != 0)
            json_array_append(declared, extension);
    }
    json_array_append_new(declared,
                          json_pack("{s:s, s:s, s:b}", "name", FL_SIGMF_EXTENSION, "version",
                                    FL_SIGMF_EXTENSION_VERSION, "optional", 1));
    json_object_set_new(global, "core:extensions", declared);
}

static void add_opening(fl_sigmf_writer *writer, double sample_rate_hz, json_t *given,
                        const json_t *captures)
{
    json_t *global =
        json_pack("{s:s, s:s, s:s, s:f}", "core:recorder", "fadelink " FL_VERSION, "core:version",
                  "1.2.0", "core:datatype", "cf32_le", "core:sample_rate", sample_rate_hz);
    json_object_update_missing(global, given);
    declare_extension(global);
    add(writer, "{\"global\": ", global, JSON_INDENT(2));
    json_decref(global);
    if (json_array_size(captures))
        add(writer, ",\n\"captures\": ", captures, JSON_INDENT(2));
    else
        add(writer, ",\n\"captures\": [{\"core:sample_start\": 0}]", NULL, 0);
    add(writer, ",\n\"annotations\": [", NULL, 0);
}

static void release(part *released)
{
    if (released->file >= 0 && close(released->file) != 0 && !released->failure)
        released->failure = errno;
    released->file = -1;
}

static void destroy(fl_sigmf_writer *writer)
{
    release(&writer->meta);
    release(&writer->data);
    free(writer->meta.path);
    free(writer->data.path);
    fl_packed_free(&writer->text);
    free(writer);
}

fl_sigmf_writer *fl_sigmf_writer_create(const char *name, double sample_rate_hz, json_t *global,
                                        json_t *captures, fl_error *error)
{
    if (!fl_sigmf_check_name(name, error))
        return NULL;
    fl_sigmf_writer *writer = fl_alloc(1, sizeof *writer);
    writer->meta = (part){.path = fl_sigmf_path(name, FL_SIGMF_META), .file = -1};
    writer->data = (part){.path = fl_sigmf_path(name, FL_SIGMF_DATA), .file = -1};
    if (create(&writer->data, error) && create(&writer->meta, error)) {
        add_opening(writer, sample_rate_hz, global, captures);
        flush(writer);
        if (check_written(&writer->meta, error))
            return writer;
    }
    /* Without its mark, what is left would stand in the way of the next try. */
    if (writer->meta.file >= 0)
        unlink(writer->meta.path);
    if (writer->data.file >= 0)
        unlink(writer->data.path);
    destroy(writer);
    return NULL;
}

bool fl_sigmf_write_samples(fl_sigmf_writer *writer, const void *samples, size_t count,
                            fl_error *error)
{
    part *data = &writer->data;
    const size_t size = count * sizeof(fl_cf32);
    if (!data->failure)
        data->failure = fl_write_all(data->file, samples, size);
    /* A failed write may have ended inside a sample. */
    if (!data->failure)
        data->size += (off_t)size;
    else if (ftruncate(data->file, data->size) != 0)
        data->failure = errno;
    return check_written(data, error) && check_written(&writer->meta, error);
}

void fl_sigmf_annotate(fl_sigmf_writer *writer, const json_t *annotation)
{
    add(writer, writer->annotated ? ",\n" : "\n", annotation, JSON_REAL_PRECISION(15));
    writer->annotated = true;
    if (writer->text.size >= BATCH_BYTES)
        flush(writer);
}

bool fl_sigmf_writer_close(fl_sigmf_writer *writer, fl_error *error)
{
    flush(writer);
    release(&writer->meta);
    release(&writer->data);
    const bool written = check_written(&writer->data, error) && check_written(&writer->meta, error);
    destroy(writer);
    return written;
}
