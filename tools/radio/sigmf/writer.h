/* Writes a SigMF recording of cf32, in flat memory. The metadata is whole JSON after every write,
 * so a recording can be read however its writer ended. */
#pragma once

#include "tools/radio/sigmf/metadata.h"

typedef struct fl_sigmf_writer fl_sigmf_writer;

/* An earlier recording of fadelink's own may be replaced; any other file at either path may not. */
bool fl_sigmf_check_name(const char *name, fl_error *error);

/* Checks the name, and makes any folders in it. The global object, and the captures unless they are
 * NULL, are borrowed, and completed with what the standard requires. */
fl_sigmf_writer *fl_sigmf_writer_create(const char *name, double sample_rate_hz, json_t *global,
                                        json_t *captures, fl_error *error);

bool fl_sigmf_write_samples(fl_sigmf_writer *writer, const void *samples, size_t count,
                            fl_error *error);

/* The annotation is borrowed, and must not start before the last one. A failure to write it shows
 * with the next samples, or on closing. */
void fl_sigmf_annotate(fl_sigmf_writer *writer, const json_t *annotation);

/* Frees the writer even on failure. */
bool fl_sigmf_writer_close(fl_sigmf_writer *writer, fl_error *error);
