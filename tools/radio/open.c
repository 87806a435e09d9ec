#include "tools/radio/open.h"

#include <string.h>
#include <sys/stat.h>

#include "nodes/base/memory.h"
#include "tools/radio/file.h"
#include "tools/radio/sigmf/sink.h"
#include "tools/radio/zeromq/radio.h"

static const char recording_prefix[] = "sigmf:";

static const char *without_prefix(const char *text)
{
    const size_t length = sizeof recording_prefix - 1;
    return strncmp(text, recording_prefix, length) == 0 ? text + length : text;
}

static bool names_recording(const char *text)
{
    return without_prefix(text) != text || fl_sigmf_name_length(text) < strlen(text);
}

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

/* These would otherwise be taken for raw samples. */
static bool refuse_lookalikes(const char *text, fl_error *error)
{
    const char *dot = strrchr(text, '.');
    if (dot && strcmp(dot, ".sigmf") == 0)
        return fl_fail(error, FL_BAD_INPUT,
                       "%s names a SigMF archive; use a recording's .sigmf-meta file, which "
                       "'tar xf' takes out of an archive",
                       text);
    return !strstr(text, "://") ||
           fl_fail(error, FL_BAD_INPUT,
                   "'%s' does not say which radio is there; write gr:ENDPOINT or srsran:ENDPOINT, "
                   "as in gr:tcp://127.0.0.1:5555",
                   text);
}

static bool refuse_format(const char *text, const char *format, fl_error *error)
{
    return !format || fl_fail(error, FL_BAD_INPUT,
                              "--format is for raw samples; %s has a format of its own", text);
}

static fl_source *open_raw_source(fl_edge *edge, const char *path, const char *format_name,
                                  fl_error *error)
{
    fl_sample_format format = fl_sample_format_of_path(path);
    if (format_name && !fl_sample_format_parse(format_name, &format, error))
        return NULL;
    return fl_file_source_open(edge, path, format, error);
}

fl_source *fl_source_open(fl_edge *edge, const char *text, const char *format, fl_error *error)
{
    if (fl_names_radio(text))
        return refuse_format(text, format, error) ? fl_radio_source_open(edge, text, error) : NULL;
    if (!refuse_lookalikes(text, error))
        return NULL;
    char *path = fl_sigmf_path(without_prefix(text), FL_SIGMF_META);
    /* With --format, samples that have lost their metadata can still be read. */
    const bool recorded = names_recording(text)
                              ? is_file(path) || !format
                              : strcmp(text, "-") != 0 && !is_file(text) && is_file(path);
    fl_source *source = NULL;
    if (!recorded)
        source = open_raw_source(edge, text, format, error);
    else if (refuse_format(text, format, error))
        source = fl_recording_source_open(edge, path, error);
    free(path);
    return source;
}

fl_sink *fl_sink_open(fl_edge *edge, const char *text, const fl_sink_options *options,
                      fl_error *error)
{
    if (fl_names_radio(text))
        return fl_radio_sink_open(edge, text, options->insecure, error);
    if (!refuse_lookalikes(text, error))
        return NULL;
    if (names_recording(text))
        return fl_recording_sink_open(without_prefix(text), options->source,
                                      options->sample_rate_hz, error);
    if (!fl_is_cf32(fl_sample_format_of_path(text))) {
        fl_fail(error, FL_BAD_INPUT, "the output is cf32, so the name %s would mislead", text);
        return NULL;
    }
    const char *path = strcmp(text, "-") == 0 ? "/dev/stdout" : text;
    return fl_source_check_distinct(options->source, path, error)
               ? fl_file_sink_open(edge, text, error)
               : NULL;
}
