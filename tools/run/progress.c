#include "tools/run/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "nodes/modem/mode.h"

static const uint64_t redraw_ns = 100000000;

fl_progress_line fl_progress_line_start(const fl_timing *timing, uint64_t now_ns)
{
    const char *terminal = getenv("TERM");
    return (fl_progress_line){
        .timing = *timing,
        .on_terminal = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0),
        .started_ns = now_ns,
        .next_draw_ns = now_ns + 2 * redraw_ns,
    };
}

/* A line that wrapped could not be redrawn, so the last column stays free. */
static int usable_columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col - 1 : 79;
}

/* A run in the background must not write over the prompt. */
static bool in_background(void)
{
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

bool fl_progress_line_due(fl_progress_line *line, uint64_t now_ns)
{
    if (!line->on_terminal || now_ns < line->next_draw_ns)
        return false;
    line->next_draw_ns = now_ns + redraw_ns;
    return !in_background();
}

void fl_progress_line_draw(fl_progress_line *line, const char *text)
{
    fprintf(stderr, "\r%.*s\033[K", usable_columns(), text);
    line->shown = true;
}

void fl_progress_line_update(fl_progress_line *line, const fl_results *results, uint64_t now_ns)
{
    const fl_progress progress = fl_results_progress(results);
    if (progress.frames == 0 || !fl_progress_line_due(line, now_ns))
        return;

    const double done = (double)progress.frames / (double)line->timing.frames;
    const double elapsed_s = (double)(now_ns - line->started_ns) / 1e9;
    /* Before a second has passed, the estimate would mostly measure the start-up. */
    char share[8] = "", left[32] = "";
    if (!fl_is_endless(&line->timing))
        snprintf(share, sizeof share, "%3.0f%%  ", floor(100 * done));
    if (*share && elapsed_s >= 1)
        snprintf(left, sizeof left, "  %.0f s left", ceil(elapsed_s * (1 - done) / done));
    char text[160];
    snprintf(text, sizeof text, "%s%.1f s  %-9s  power %5.1f dB  SNR %4.1f dB  %" PRIu64 " lost%s",
             share, fl_frame_time_s(&line->timing, progress.frames), fl_mode_name(progress.mode),
             progress.power_db, progress.snr_db, progress.frames_lost, left);
    fl_progress_line_draw(line, text);
}

void fl_progress_line_erase(fl_progress_line *line)
{
    if (line->shown)
        fputs("\r\033[K", stderr);
    line->shown = false;
}
