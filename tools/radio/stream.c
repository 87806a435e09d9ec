#include "tools/radio/stream.h"

#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <sys/stat.h>

#include "nodes/base/memory.h"

enum {
    ATTEND_EVERY_MS = 10,
};

fl_chunk fl_chunk_take(fl_chunk *chunk, size_t count)
{
    fl_chunk front = *chunk;
    front.count = count < chunk->count ? count : chunk->count;
    chunk->first_sample += front.count;
    chunk->samples += front.count;
    chunk->count -= front.count;
    for (; chunk->tag_count && chunk->tags->sample < chunk->first_sample; chunk->tags++)
        chunk->tag_count--;
    front.tag_count -= chunk->tag_count;
    return front;
}

bool fl_edge_wait(fl_edge *edge, uint64_t deadline_ns, fl_error *error)
{
    if (!edge->loop)
        return true;
    /* What an earlier wait saw would not wake this one. */
    if (!fl_loop_check_signals(edge->loop, error))
        return false;
    fl_loop_wait(edge->loop, edge->busy ? 0 : deadline_ns);
    edge->busy = false;
    edge->attended_ns = fl_now_ns();
    return fl_loop_check_signals(edge->loop, error) &&
           (!edge->attend || edge->attend(edge->context, error));
}

/* libuv could watch the file, but would make it non-blocking for every process that shares it. */
bool fl_edge_wait_for_file(fl_edge *edge, int file, short poll_events, fl_error *error)
{
    struct pollfd watched[] = {
        {file, poll_events, 0},
        {edge->loop ? uv_backend_fd(fl_loop_uv(edge->loop)) : -1, POLLIN, 0},
    };
    for (;;) {
        const int timeout_ms = edge->busy ? 0 : 10 * ATTEND_EVERY_MS;
        if (poll(watched, FL_COUNT(watched), timeout_ms) > 0 && watched[0].revents)
            return true;
        if (!fl_edge_wait(edge, 0, error))
            return false;
    }
}

bool fl_edge_keep_up(fl_edge *edge, fl_error *error)
{
    return fl_now_ns() < edge->attended_ns + ATTEND_EVERY_MS * FL_MILLISECOND_NS ||
           fl_edge_wait(edge, 0, error);
}

static bool is_finite(fl_cf32 sample)
{
    return isfinite(sample.re) && isfinite(sample.im);
}

/* Bad samples are rare, so a pass that vectorises comes before any search for one. */
static size_t leading_finite(const fl_cf32 *samples, size_t count)
{
    int all_finite = 1;
    for (size_t i = 0; i < count; i++)
        all_finite &= (isfinite(samples[i].re) != 0) & (isfinite(samples[i].im) != 0);
    size_t good = all_finite ? count : 0;
    while (good < count && is_finite(samples[good]))
        good++;
    return good;
}

bool fl_source_read(fl_source *source, size_t most, fl_chunk *chunk, fl_error *error)
{
    *chunk = (fl_chunk){.first_sample = source->position};
    if (!source->at_bad_sample) {
        if (!fl_edge_keep_up(source->edge, error) || !source->read(source, most, chunk, error))
            return false;
        const size_t good = leading_finite(chunk->samples, chunk->count);
        source->at_bad_sample = good < chunk->count;
        source->position += chunk->count = good;
    }
    return chunk->count || !source->at_bad_sample ||
           fl_fail(error, FL_BAD_INPUT,
                   "input sample %" PRIu64 " (counting from 0) is NaN or infinite; is the input "
                   "cf32, pairs of little-endian 32-bit floats?",
                   source->position);
}

bool fl_source_start_at(fl_source *source, uint64_t sample, fl_error *error)
{
    if (source->seek && source->seek(source, sample))
        source->position = sample;
    while (source->position < sample) {
        const uint64_t left = sample - source->position;
        fl_chunk chunk;
        if (!fl_source_read(source, left < FL_CHUNK_SAMPLES ? left : FL_CHUNK_SAMPLES, &chunk,
                            error))
            return false;
        if (!chunk.count)
            return fl_fail(error, FL_BAD_INPUT,
                           "cannot start at sample %" PRIu64 ": the input has only %" PRIu64,
                           sample, source->position);
    }
    return true;
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return S_ISREG(a->st_mode) && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool fl_source_check_distinct(const fl_source *source, const char *path, fl_error *error)
{
    struct stat output, input;
    if (stat(path, &output) != 0)
        return true;
    const bool same = (fstat(source->file, &input) == 0 && is_same_file(&input, &output)) ||
                      (source->recording && stat(source->recording->path, &input) == 0 &&
                       is_same_file(&input, &output));
    return !same ||
           fl_fail(error, FL_BAD_INPUT, "%s is also the input; write to another file", path);
}

void fl_source_close(fl_source *source)
{
    if (!source)
        return;
    fl_sigmf_free(source->recording);
    source->close(source);
}

bool fl_sink_write(fl_sink *sink, const fl_chunk *chunk, fl_error *error)
{
    return sink->write(sink, chunk, error);
}

bool fl_sink_close(fl_sink *sink, fl_error *error)
{
    return !sink || sink->close(sink, error);
}
