/* The files of --out, kept readable all through a run: summary.json says that the results are
 * incomplete until every row is on disk. */
#pragma once

#include "tools/score/out/constellations.h"
#include "tools/score/out/csv.h"
#include "tools/score/out/folder.h"
#include "tools/score/summary/summary.h"

typedef struct {
    fl_folder *folder;
    fl_csv *frames, *events;
    fl_sampler *constellations;
    double saved_at_s; /* on the monotonic clock */
} fl_output;

/* Claims the folder, and changes no file in it. */
fl_output *fl_output_create(const char *path, fl_error *error);
void fl_output_destroy(fl_output *output);

/* Replaces an earlier run's files. It comes before all that follows. */
bool fl_output_start(fl_output *output, const fl_summary *summary, fl_error *error);

void fl_output_add_frame(fl_output *output, const fl_scored_frame *frame);

/* Writes the rows that are held, then the summary. */
bool fl_output_save(fl_output *output, const fl_summary *summary, fl_error *error);

/* Saves about once a second, and fails as soon as a row could not be written. */
bool fl_output_keep_up(fl_output *output, const fl_summary *summary, fl_error *error);
