/* A SigMF recording's metadata, read. Only core:datatype is required. There may be millions of
 * annotations, so they are parsed one at a time and never held. */
#pragma once

#include <jansson.h>

#include "tools/radio/format.h"

#define FL_SIGMF_META ".sigmf-meta"
#define FL_SIGMF_DATA ".sigmf-data"

/* The extension that docs/recordings.md defines. A new first number means that older programs
 * would misread it. */
#define FL_SIGMF_EXTENSION "fadelink"
#define FL_SIGMF_EXTENSION_VERSION "1.0.0"

/* Bytes that are not samples, and lie just before a sample. */
typedef struct {
    uint64_t sample, bytes;
} fl_sigmf_header;

typedef struct {
    json_t *global, *captures; /* an object, and an array of objects */
    fl_sample_format format;
    double sample_rate_hz; /* 0 if it is not given */
    uint64_t first_index;  /* what captures and annotations call the file's first sample */
    fl_sigmf_header *headers;
    size_t header_count;
    uint64_t trailing_bytes;
    char *path; /* of the metadata; NULL if that came from memory */
} fl_sigmf;

/* The text need not end with a zero. Messages give the line where they can, but no file. */
fl_sigmf *fl_sigmf_parse(const char *text, size_t size, fl_error *error);
fl_sigmf *fl_sigmf_load(const char *path, fl_error *error);

/* Takes NULL too. */
void fl_sigmf_free(fl_sigmf *recording);

/* The annotation is an object, and lasts only for the call. */
typedef bool fl_annotation_visitor(void *context, json_t *annotation, fl_error *error);

/* Reads the file of a loaded recording again, for its annotations. */
bool fl_sigmf_visit_annotations(const fl_sigmf *recording, fl_annotation_visitor *visit,
                                void *context, fl_error *error);

/* The core:sample_start of a capture or an annotation, or the first index if it has none. */
uint64_t fl_sigmf_start_of(const fl_sigmf *recording, const json_t *entry);

/* A recording goes by its name, or by the path of either file. The caller frees a path. */
size_t fl_sigmf_name_length(const char *name);
char *fl_sigmf_path(const char *name, const char *ending);
char *fl_sigmf_data_path(const fl_sigmf *recording);
