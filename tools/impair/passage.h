/* Samples on their way through the channel, from a source to a sink: paced, watched and steered. */
#pragma once

#include "proto/messages.h"
#include "tools/radio/stream.h"

typedef struct fl_passage fl_passage;

typedef struct {
    const char *name; /* for watch and ctl */
    bool named;       /* by the user; otherwise it goes ahead even if it cannot listen for them */
    double speed;     /* 1 is real time; 0 is unpaced */
    uint64_t most_samples;
} fl_passage_options;

/* It attends to viewers whenever the edge waits. Events given by hand go into the scenario. */
fl_passage *fl_passage_open(fl_edge *edge, fl_scenario *scenario, const fl_passage_options *options,
                            fl_error *error);

/* Goes on to the end of the source or the most samples. After `ctl stop` this, like any wait on the
 * edge, fails with FL_DONE. */
bool fl_passage_run(fl_passage *passage, fl_source *source, fl_sink *sink, fl_error *error);

/* Tells the viewers how it ended: the failure is NULL if it did not fail. Takes NULL too. */
void fl_passage_close(fl_passage *passage, const fl_error *failure);
