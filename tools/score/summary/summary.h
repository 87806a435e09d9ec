/* What a run came to, and its two printed forms. */
#pragma once

#include <stdio.h>

#include "nodes/modem/ladder.h"
#include "tools/score/carried.h"
#include "tools/score/expect/verdict.h"
#include "tools/score/summary/story.h"
#include "tools/score/summary/strip.h"

/* Goes up when a key or column changes its meaning or leaves, but not when one is added. */
enum {
    FL_RESULTS_FORMAT = 1,
};

typedef struct {
    const fl_scenario *scenario;
    const fl_ladder *ladder;
    fl_timing timing;
    fl_tally tally; /* read it through fl_figures */
    fl_carried carried;
    fl_verdict *verdicts;
    size_t verdict_count;
    bool stopped; /* before its duration: by hand, or because the file was across */
    bool complete, passed;
} fl_summary;

/* As a scenario spells it. */
const char *fl_sync_name(fl_sync sync);

/* The caller frees the text. */
char *fl_summary_json(const fl_summary *summary);

/* The folder is where the files went, or NULL. */
void fl_summary_print(const fl_summary *summary, const fl_strip *strip, const fl_story *story,
                      const char *folder, FILE *stream);
