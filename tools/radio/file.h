/* Samples in a file, a named pipe or, for the path "-", standard input or output. */
#pragma once

#include "tools/radio/stream.h"

fl_source *fl_file_source_open(fl_edge *edge, const char *path, fl_sample_format format,
                               fl_error *error);

/* The samples of the recording whose metadata is at the path. */
fl_source *fl_recording_source_open(fl_edge *edge, const char *path, fl_error *error);

/* Writes cf32. */
fl_sink *fl_file_sink_open(fl_edge *edge, const char *path, fl_error *error);

/* Fails if a stream of samples, STDIN_FILENO or STDOUT_FILENO, is a terminal. */
bool fl_refuse_terminal(int stream, fl_error *error);

/* Fails with the reason, an errno, that a write to the named file failed. */
bool fl_fail_to_write(const char *name, int reason, fl_error *error);
