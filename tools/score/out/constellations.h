/* constellations.csv: received symbols from a bounded number of frames, spread over the run and
 * shared among its modes. */
#pragma once

#include "tools/score/frame.h"
#include "tools/score/out/sampler.h"

#define FL_CONSTELLATIONS_CSV_OPENING "frame,time_s,mode,delivered,symbols"

enum {
    FL_MAX_CONSTELLATIONS = 2048,
};

fl_sampler *fl_constellations_create(void);
void fl_constellations_add(fl_sampler *constellations, const fl_scored_frame *frame);

/* The whole file. The caller frees the text. */
char *fl_constellations_csv(const fl_sampler *constellations);
