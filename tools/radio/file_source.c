#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/radio/file.h"

typedef struct {
    fl_source base;
    char *name;
    fl_sample_format format;
    uint64_t stored_bytes; /* of samples, in a regular file; else UINT64_MAX */
    uint64_t read_bytes;   /* of samples */
    const fl_sigmf_header *headers;
    size_t headers_left;

    size_t held_bytes; /* of a sample that has arrived in part */
    uint8_t bytes[FL_CHUNK_SAMPLES * sizeof(double[2])];
    fl_cf32 samples[FL_CHUNK_SAMPLES];
} file_source;

static bool fail_to_read(const char *name, fl_error *error)
{
    return fl_fail(error, FL_BAD_INPUT, "cannot read %s: %s", name, strerror(errno));
}

/* Steps over the headers that lie before the sample. */
static bool pass_headers(file_source *source, uint64_t sample)
{
    for (; source->headers_left && source->headers->sample <= sample;
         source->headers++, source->headers_left--)
        if (lseek(source->base.file, (off_t)source->headers->bytes, SEEK_CUR) < 0)
            return false;
    return true;
}

/* How many bytes may be read before a header, the end of a recording, or the most samples. */
static size_t room_for(const file_source *source, size_t most)
{
    if (source->headers_left && source->headers->sample - source->base.position < most)
        most = source->headers->sample - source->base.position;
    const size_t room = most * fl_sample_bytes(source->format) - source->held_bytes;
    const uint64_t left = source->stored_bytes - source->read_bytes;
    return source->base.recording && left < room ? left : room;
}

static bool check_end(const file_source *source, fl_error *error)
{
    return !source->held_bytes ||
           fl_fail(error, FL_BAD_INPUT,
                   "the input ends inside sample %" PRIu64 " (counting from 0), after %zu of its "
                   "%zu bytes: it was cut short, or is %s",
                   source->base.position, source->held_bytes, fl_sample_bytes(source->format),
                   fl_is_cf32(source->format) ? "not cf32" : "in another format");
}

static bool read_file(fl_source *base, size_t most, fl_chunk *chunk, fl_error *error)
{
    file_source *source = (file_source *)base;
    const size_t size = fl_sample_bytes(source->format);
    if (!pass_headers(source, base->position))
        return fail_to_read(source->name, error);
    while (source->held_bytes < size) {
        if (!fl_edge_wait_for_file(base->edge, base->file, POLLIN, error))
            return false;
        const ssize_t got =
            read(base->file, source->bytes + source->held_bytes, room_for(source, most));
        if (got == 0)
            return check_end(source, error);
        if (got < 0 && errno != EAGAIN && errno != EINTR)
            return fail_to_read(source->name, error);
        source->held_bytes += got < 0 ? 0 : (size_t)got;
        source->read_bytes += got < 0 ? 0 : (size_t)got;
    }
    chunk->samples = source->samples;
    chunk->count = source->held_bytes / size;
    fl_samples_convert(source->format, source->bytes, chunk->count, chunk->samples);
    source->held_bytes %= size;
    memmove(source->bytes, source->bytes + chunk->count * size, source->held_bytes);
    return true;
}

static bool seek_file(fl_source *base, uint64_t sample)
{
    file_source *source = (file_source *)base;
    const size_t size = fl_sample_bytes(source->format);
    if (source->stored_bytes == UINT64_MAX || sample > source->stored_bytes / size ||
        !pass_headers(source, sample) || lseek(base->file, (off_t)(sample * size), SEEK_CUR) < 0)
        return false;
    source->read_bytes = sample * size;
    return true;
}

static void close_file(fl_source *base)
{
    file_source *source = (file_source *)base;
    if (base->file != STDIN_FILENO)
        close(base->file);
    free(source->name);
    free(source);
}

fl_source *fl_file_source_open(fl_edge *edge, const char *path, fl_sample_format format,
                               fl_error *error)
{
    const bool standard = strcmp(path, "-") == 0;
    if (standard && !fl_refuse_terminal(STDIN_FILENO, error))
        return NULL;
    /* Without O_NONBLOCK, opening a named pipe would wait for its writer, deaf to signals. */
    const int file = standard ? STDIN_FILENO : open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    if (file < 0 || fstat(file, &status) != 0) {
        fail_to_read(path, error);
        return NULL;
    }
    file_source *source = fl_alloc(1, sizeof *source);
    source->base = (fl_source){read_file, seek_file, close_file, edge, .file = file};
    source->name = fl_copy_string(standard ? "standard input" : path);
    source->format = format;
    source->stored_bytes = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : UINT64_MAX;
    if (!S_ISDIR(status.st_mode))
        return &source->base;
    errno = EISDIR;
    fail_to_read(source->name, error);
    close_file(&source->base);
    return NULL;
}

static void leave_out(file_source *source, uint64_t bytes)
{
    source->stored_bytes -= bytes < source->stored_bytes ? bytes : source->stored_bytes;
}

fl_source *fl_recording_source_open(fl_edge *edge, const char *path, fl_error *error)
{
    fl_sigmf *recording = fl_sigmf_load(path, error);
    if (!recording)
        return NULL;
    char *data_path = fl_sigmf_data_path(recording);
    file_source *source =
        (file_source *)fl_file_source_open(edge, data_path, recording->format, error);
    free(data_path);
    if (!source) {
        fl_sigmf_free(recording);
        return NULL;
    }
    source->base.recording = recording;
    source->headers = recording->headers;
    source->headers_left = recording->header_count;
    leave_out(source, recording->trailing_bytes);
    for (size_t i = 0; i < recording->header_count; i++)
        leave_out(source, recording->headers[i].bytes);
    return &source->base;
}
