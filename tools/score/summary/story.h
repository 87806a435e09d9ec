/* A run told in a few lines: what the script did, how the link answered and what was lost. However
 * long the run, it keeps only as many lines as fit a screen. */
#pragma once

#include "tools/score/events.h"
#include "tools/score/summary/page.h"

typedef struct fl_story fl_story;

fl_story *fl_story_create(const fl_timing *timing);
void fl_story_destroy(fl_story *story);

/* A frame comes before the happenings of its period. */
void fl_story_add_frame(fl_story *story, const fl_scored_frame *frame);
void fl_story_add_happening(fl_story *story, const fl_happening *happening);
void fl_story_finish(fl_story *story);

/* The folder is where events.csv went, or NULL. */
void fl_story_print(const fl_story *story, const fl_page *page, const char *folder);
