/* A SigMF recording as a sink. If the source is a recording too, its metadata is kept. */
#pragma once

#include "tools/radio/stream.h"

/* The source must outlive the sink. */
fl_sink *fl_recording_sink_open(const char *name, const fl_source *source, double sample_rate_hz,
                                fl_error *error);
