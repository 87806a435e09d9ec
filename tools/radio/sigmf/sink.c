#include "tools/radio/sigmf/sink.h"

#include "nodes/base/memory.h"
#include "tools/radio/sigmf/writer.h"

typedef struct {
    fl_sink base;
    fl_sigmf_writer *writer;
    const fl_sigmf *original; /* or NULL */
    uint64_t first, written;  /* first is the original's index of our first sample */
} recording_sink;

/* These describe the original's files, not its signal. */
static const char *const stale_keys[] = {
    "core:sha512",        "core:dataset",      "core:trailing_bytes",
    "core:metadata_only", "core:collection",   "core:data_doi",
    "core:meta_doi",      "core:header_bytes", "core:offset",
};

/* A copy that is true of the new recording, and has none of the nulls that the standard bars. */
static json_t *carried_over(json_t *object)
{
    json_t *copy = json_object();
    for (void *i = json_object_iter(object); i; i = json_object_iter_next(object, i))
        if (!json_is_null(json_object_iter_value(i)))
            json_object_set(copy, json_object_iter_key(i), json_object_iter_value(i));
    for (size_t i = 0; i < FL_COUNT(stale_keys); i++)
        json_object_del(copy, stale_keys[i]);
    return copy;
}

static void set_count(json_t *entry, const char *key, uint64_t count)
{
    json_object_set_new(entry, key, json_integer((json_int_t)count));
}

/* The original's index `first` becomes 0, and so does any before it. */
static json_t *carried_entry(const fl_sigmf *original, json_t *entry, uint64_t first)
{
    const uint64_t start = fl_sigmf_start_of(original, entry);
    json_t *copy = carried_over(entry);
    set_count(copy, "core:sample_start", start > first ? start - first : 0);
    if (start < first) {
        json_object_del(copy, "core:datetime");
        json_object_del(copy, "core:global_index");
    }
    return copy;
}

static json_t *carried_captures(const fl_sigmf *original, uint64_t first)
{
    json_t *captures = json_array();
    for (size_t i = 0; original && i < json_array_size(original->captures); i++) {
        json_t *capture = json_array_get(original->captures, i);
        if (fl_sigmf_start_of(original, capture) <= first)
            json_array_clear(captures);
        json_array_append_new(captures, carried_entry(original, capture, first));
    }
    return captures;
}

static bool write_samples(fl_sink *base, const fl_chunk *chunk, fl_error *error)
{
    recording_sink *sink = (recording_sink *)base;
    if (!fl_sigmf_write_samples(sink->writer, chunk->samples, chunk->count, error))
        return false;
    sink->written += chunk->count;
    return true;
}

static bool copy_annotation(void *context, json_t *annotation, fl_error *error)
{
    (void)error;
    const recording_sink *sink = context;
    const uint64_t start = fl_sigmf_start_of(sink->original, annotation);
    const json_int_t count = json_integer_value(json_object_get(annotation, "core:sample_count"));
    const uint64_t end = count > 0 ? start + (uint64_t)count : UINT64_MAX;
    const uint64_t our_end = sink->first + sink->written;
    if (start >= our_end || end <= sink->first)
        return true;
    json_t *copy = carried_entry(sink->original, annotation, sink->first);
    if (count > 0)
        set_count(copy, "core:sample_count",
                  (end < our_end ? end : our_end) - (start > sink->first ? start : sink->first));
    fl_sigmf_annotate(sink->writer, copy);
    json_decref(copy);
    return true;
}

/* Annotations come last, when it is known how many samples there are for them to be about. */
static bool close_recording(fl_sink *base, fl_error *error)
{
    recording_sink *sink = (recording_sink *)base;
    const bool copied =
        !sink->original || fl_sigmf_visit_annotations(sink->original, copy_annotation, sink, error);
    const bool closed = fl_sigmf_writer_close(sink->writer, error);
    free(sink);
    return copied && closed;
}

static bool check_distinct(const fl_source *source, const char *name, const char *ending,
                           fl_error *error)
{
    char *path = fl_sigmf_path(name, ending);
    const bool distinct = fl_source_check_distinct(source, path, error);
    free(path);
    return distinct;
}

fl_sink *fl_recording_sink_open(const char *name, const fl_source *source, double sample_rate_hz,
                                fl_error *error)
{
    if (!check_distinct(source, name, FL_SIGMF_META, error) ||
        !check_distinct(source, name, FL_SIGMF_DATA, error))
        return NULL;
    const fl_sigmf *original = source->recording;
    json_t *global = carried_over(original ? original->global : NULL);
    const uint64_t first = original ? original->first_index + source->position : 0;
    json_t *captures = carried_captures(original, first);
    fl_sigmf_writer *writer = fl_sigmf_writer_create(name, sample_rate_hz, global, captures, error);
    json_decref(global);
    json_decref(captures);
    if (!writer)
        return NULL;
    recording_sink *sink = fl_alloc(1, sizeof *sink);
    *sink = (recording_sink){
        {write_samples, close_recording, source->edge}, writer, original, first, 0};
    return &sink->base;
}
