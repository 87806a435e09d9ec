/* A link's recent past at every scale from one frame a column to 2^15, in fixed memory. Columns
 * keep extremes and counts, so one lost frame or one deep fade shows at any scale. */
#pragma once

#include "control/messages.h"

enum {
    FL_CHRONICLE_SCALES = 16
};

typedef struct fl_chronicle fl_chronicle;

/* Release it with free. */
fl_chronicle *fl_chronicle_create(void);

/* Takes a spell of one frame. */
void fl_chronicle_add(fl_chronicle *chronicle, const fl_spell *frame);

/* The frame must have been added, or be the next. */
void fl_chronicle_mark_jump(fl_chronicle *chronicle, uint64_t frame);

fl_spell fl_chronicle_total(const fl_chronicle *chronicle);

/* The latest frames: at least so many if there have been, and at most an eighth more. */
fl_spell fl_chronicle_recent(const fl_chronicle *chronicle, double frames);

/* Writes the latest columns of 2^scale frames, oldest first, and returns how many there are. At
 * most FL_MAX_COLUMNS may be wanted. The last may be short of frames. */
size_t fl_chronicle_columns(const fl_chronicle *chronicle, unsigned scale, size_t wanted,
                            fl_spell *columns);
