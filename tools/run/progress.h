/* The progress line: one line on stderr, redrawn in place, and only if that is a terminal. */
#pragma once

#include "nodes/base/time/timing.h"
#include "tools/score/results.h"

typedef struct {
    fl_timing timing;
    bool on_terminal, shown;
    uint64_t started_ns, next_draw_ns;
} fl_progress_line;

fl_progress_line fl_progress_line_start(const fl_timing *timing, uint64_t now_ns);

/* Call it as often as you like: it draws ten times a second, and not at all in a short run. */
void fl_progress_line_update(fl_progress_line *line, const fl_results *results, uint64_t now_ns);

/* Its two halves, for a line with another text. */
bool fl_progress_line_due(fl_progress_line *line, uint64_t now_ns);
void fl_progress_line_draw(fl_progress_line *line, const char *text);

void fl_progress_line_erase(fl_progress_line *line);
