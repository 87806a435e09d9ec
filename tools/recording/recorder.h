/* Records a run: the samples that reached the receiver, with its frames and events as annotations.
 * The samples come with the receiver's records, so this is the same in one process as in three. */
#pragma once

#include "tools/score/results.h"

typedef struct fl_recorder fl_recorder;

/* Call it before the run starts. */
fl_recorder *fl_recorder_create(const char *name, fl_results *results, fl_error *error);

/* Call it after fl_results_finish. It frees the recorder even on failure, and takes NULL too. */
bool fl_recorder_close(fl_recorder *recorder, fl_error *error);
