#include "tools/radio/sigmf/metadata.h"

#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/wire/protocol.h"
#include "tools/radio/sigmf/outline.h"

/* Some programs write null for what they do not know. */
static const json_t *field(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

/* Leaves the count alone if the key is missing. 1000.0 is as good as 1000. */
static bool read_count(const json_t *object, const char *key, uint64_t *count, fl_error *error)
{
    const json_t *value = field(object, key);
    if (!value)
        return true;
    const double number = json_number_value(value);
    if (!json_is_number(value) || number < 0 || number > 0x1p62 || number != floor(number))
        return fl_fail(error, FL_BAD_INPUT, "%s must be a whole number from 0 to 2^62", key);
    *count = json_is_integer(value) ? (uint64_t)json_integer_value(value) : (uint64_t)number;
    return true;
}

uint64_t fl_sigmf_start_of(const fl_sigmf *recording, const json_t *entry)
{
    uint64_t start = recording->first_index;
    read_count(entry, "core:sample_start", &start, &(fl_error){0});
    return start;
}

static bool read_format(fl_sigmf *recording, fl_error *error)
{
    const char *name = json_string_value(field(recording->global, "core:datatype"));
    uint64_t channels = 1;
    if (!name)
        return fl_fail(error, FL_BAD_INPUT,
                       "\"global\" has no core:datatype; add one, such as \"cf32_le\"");
    if (!fl_sample_format_parse(name, &recording->format, error))
        return fl_fail_at(error, "core:datatype: ");
    return read_count(recording->global, "core:num_channels", &channels, error) &&
           (channels == 1 ||
            fl_fail(error, FL_BAD_INPUT, "core:num_channels must be 1; split the channels first"));
}

static bool read_rate(fl_sigmf *recording, fl_error *error)
{
    const json_t *rate = field(recording->global, "core:sample_rate");
    recording->sample_rate_hz = json_number_value(rate);
    return !rate || (json_is_number(rate) && recording->sample_rate_hz >= 0) ||
           fl_fail(error, FL_BAD_INPUT, "core:sample_rate must be a positive number, unquoted");
}

static bool check_dataset(const json_t *global, fl_error *error)
{
    const json_t *dataset = field(global, "core:dataset");
    const char *name = json_string_value(dataset);
    if (dataset && (!name || !*name || strchr(name, '/')))
        return fl_fail(error, FL_BAD_INPUT, "core:dataset must name a file in the same folder");
    return dataset || !json_is_true(field(global, "core:metadata_only")) ||
           fl_fail(error, FL_BAD_INPUT, "it is marked core:metadata_only, so it has no samples");
}

static bool check_extension(const json_t *extension, fl_error *error)
{
    const char *name = json_string_value(field(extension, "name"));
    const char *version = json_string_value(field(extension, "version"));
    if (name && strcmp(name, FL_SIGMF_EXTENSION) == 0)
        return !version ||
               strtoul(version, NULL, 10) <= strtoul(FL_SIGMF_EXTENSION_VERSION, NULL, 10) ||
               fl_fail(error, FL_BAD_INPUT,
                       "it has version %.20s of the fadelink extension, and this program knows %s; "
                       "use a newer fadelink",
                       version, FL_SIGMF_EXTENSION_VERSION);
    return !name || !json_is_false(field(extension, "optional")) ||
           fl_fail(error, FL_BAD_INPUT,
                   "it needs the extension '%.40s', which fadelink does not know; if the samples "
                   "make sense without it, mark it \"optional\": true",
                   name);
}

static bool read_global(fl_sigmf *recording, fl_error *error)
{
    const json_t *global = recording->global;
    if (!json_is_object(global))
        return fl_fail(error, FL_BAD_INPUT, "it has no \"global\" object, so it is not SigMF");
    const json_t *extensions = field(global, "core:extensions");
    for (size_t i = 0; i < json_array_size(extensions); i++)
        if (!check_extension(json_array_get(extensions, i), error))
            return false;
    return read_format(recording, error) && read_rate(recording, error) &&
           check_dataset(global, error) &&
           read_count(global, "core:offset", &recording->first_index, error) &&
           read_count(global, "core:trailing_bytes", &recording->trailing_bytes, error);
}

static bool read_capture(fl_sigmf *recording, const json_t *capture, fl_error *error)
{
    fl_sigmf_header header = {0};
    if (!json_is_object(capture))
        return fl_fail(error, FL_BAD_INPUT, "it must be an object");
    if (!read_count(capture, "core:sample_start", &header.sample, error) ||
        !read_count(capture, "core:header_bytes", &header.bytes, error))
        return false;
    if (!header.bytes)
        return true;
    header.sample -= header.sample < recording->first_index ? 0 : recording->first_index;
    const size_t count = recording->header_count;
    if (count && header.sample < recording->headers[count - 1].sample)
        return fl_fail(error, FL_BAD_INPUT, "captures must be in order of core:sample_start");
    recording->headers = fl_grow(recording->headers, count, sizeof header);
    recording->headers[recording->header_count++] = header;
    return true;
}

static bool read_captures(fl_sigmf *recording, fl_error *error)
{
    if (!json_is_array(recording->captures))
        return fl_fail(error, FL_BAD_INPUT, "\"captures\" must be an array");
    for (size_t i = 0; i < json_array_size(recording->captures); i++)
        if (!read_capture(recording, json_array_get(recording->captures, i), error))
            return fl_fail_at(error, "capture %zu: ", i + 1);
    return true;
}

/* Takes over the root, which may be NULL after a failure. Messages may quote the file. */
static fl_sigmf *interpret(json_t *root, const char *path, fl_error *error)
{
    fl_sigmf *recording = fl_alloc(1, sizeof *recording);
    recording->path = path ? fl_copy_string(path) : NULL;
    recording->global = json_incref(json_object_get(root, "global"));
    recording->captures =
        field(root, "captures") ? json_incref(json_object_get(root, "captures")) : json_array();
    const bool sound = root && read_global(recording, error) && read_captures(recording, error);
    if (!sound && root && path)
        fl_fail_at(error, "%s: ", path);
    json_decref(root);
    if (sound)
        return recording;
    fl_make_printable(error->message);
    fl_sigmf_free(recording);
    return NULL;
}

fl_sigmf *fl_sigmf_parse(const char *text, size_t size, fl_error *error)
{
    return interpret(fl_outline_parse(text, size, NULL, NULL, error), NULL, error);
}

fl_sigmf *fl_sigmf_load(const char *path, fl_error *error)
{
    return interpret(fl_outline_load(path, NULL, NULL, error), path, error);
}

void fl_sigmf_free(fl_sigmf *recording)
{
    if (!recording)
        return;
    json_decref(recording->global);
    json_decref(recording->captures);
    free(recording->headers);
    free(recording->path);
    free(recording);
}

bool fl_sigmf_visit_annotations(const fl_sigmf *recording, fl_annotation_visitor *visit,
                                void *context, fl_error *error)
{
    json_t *root = fl_outline_load(recording->path, visit, context, error);
    const bool visited = root != NULL;
    json_decref(root);
    return visited;
}

size_t fl_sigmf_name_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    const bool ends = dot && (strcmp(dot, FL_SIGMF_META) == 0 || strcmp(dot, FL_SIGMF_DATA) == 0);
    return ends ? (size_t)(dot - name) : strlen(name);
}

char *fl_sigmf_path(const char *name, const char *ending)
{
    return fl_format("%.*s%s", (int)fl_sigmf_name_length(name), name, ending);
}

char *fl_sigmf_data_path(const fl_sigmf *recording)
{
    const char *dataset = json_string_value(field(recording->global, "core:dataset"));
    if (!dataset)
        return fl_sigmf_path(recording->path, FL_SIGMF_DATA);
    const char *slash = strrchr(recording->path, '/');
    return slash ? fl_format("%.*s/%s", (int)(slash - recording->path), recording->path, dataset)
                 : fl_format("./%s", dataset);
}
