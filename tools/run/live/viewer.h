/* The live view of `run --watch`. It is a `fadelink watch` of its own, so a terminal that is slow
 * or held with Ctrl-S never holds up the link. */
#pragma once

#include "nodes/wire/transport/endpoint.h"
#include "nodes/wire/transport/loop.h"

typedef struct fl_viewer fl_viewer;

/* It draws on the given descriptor. */
fl_viewer *fl_viewer_start(fl_loop *loop, const fl_endpoint *link, int output, fl_error *error);

/* Both take NULL too. A viewer that was killed has not quit: the link goes on without it. */
bool fl_viewer_is_running(const fl_viewer *viewer);
bool fl_viewer_has_quit(const fl_viewer *viewer);

/* Once the link has closed, waits for the viewer to hand back the terminal. Takes NULL too. */
void fl_viewer_end(fl_viewer *viewer);
