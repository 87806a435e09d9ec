/* The outermost level of SigMF's JSON. Jansson parses each value in it, and each annotation, on its
 * own: as one tree, an hour's annotations would take gigabytes. */
#pragma once

#include "tools/radio/sigmf/metadata.h"

/* Returns an object of everything but the annotations, which go to the visitor if there is one. */
json_t *fl_outline_parse(const char *text, size_t size, fl_annotation_visitor *visit, void *context,
                         fl_error *error);

/* The same for a file, which messages then name. */
json_t *fl_outline_load(const char *path, fl_annotation_visitor *visit, void *context,
                        fl_error *error);
