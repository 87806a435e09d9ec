#include "tools/score/summary/strip.h"

#include <math.h>
#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/modem/mode.h"

enum {
    BINS = 1024,
    COLUMNS = 64, /* on a page of full width */
    LEVELS = 8,
    LABEL_COLUMNS = 11,
    TICK_COLUMNS = 10, /* the least from one time label to the next */
};

/* The channel's SNR is the receiver's at 0 dB power, so it shows a fade that power control hides.
 */
static double channel_db(const fl_scored_frame *frame)
{
    return frame->snr_db - frame->power_db;
}

static double power_db(const fl_scored_frame *frame)
{
    return frame->power_db;
}

static double snr_db(const fl_scored_frame *frame)
{
    return frame->snr_db;
}

static double mode_rate(const fl_scored_frame *frame)
{
    return fl_mode_rate(frame->mode);
}

static const struct {
    const char *label;
    double (*get)(const fl_scored_frame *frame);
    const char *unit;
    double least_span; /* keeps a ripple from filling the whole height */
    fl_ink ink;
} rows[] = {
    {"channel", channel_db, "dB SNR", 4, FL_INK_YELLOW},
    {"power", power_db, "dB", 4, FL_INK_CYAN},
    {"received", snr_db, "dB SNR", 4, FL_INK_GREEN},
    {"mode", mode_rate, "bit/symbol", 1, FL_INK_MAGENTA},
};
#define ROWS FL_COUNT(rows)

typedef struct {
    double sum[ROWS], count[ROWS];
    uint64_t frames, lost;
} bin;

/* When the bins are full, each pair becomes one, so any length of run fits. */
struct fl_strip {
    double frame_s;
    uint64_t frames, frames_per_bin;
    bin bins[BINS];
};

fl_strip *fl_strip_create(double frame_s)
{
    fl_strip *strip = fl_alloc(1, sizeof *strip);
    strip->frame_s = frame_s;
    strip->frames_per_bin = 1;
    return strip;
}

void fl_strip_destroy(fl_strip *strip)
{
    free(strip);
}

static bin merged(const bin *bins, size_t first, size_t end)
{
    bin total = {0};
    for (const bin *part = bins + first; part < bins + end; part++) {
        total.frames += part->frames;
        total.lost += part->lost;
        for (size_t row = 0; row < ROWS; row++) {
            total.sum[row] += part->sum[row];
            total.count[row] += part->count[row];
        }
    }
    return total;
}

void fl_strip_add(fl_strip *strip, const fl_scored_frame *frame)
{
    if (strip->frames == BINS * strip->frames_per_bin) {
        for (size_t i = 0; i < BINS; i++)
            strip->bins[i] = i < BINS / 2 ? merged(strip->bins, 2 * i, 2 * i + 2) : (bin){0};
        strip->frames_per_bin *= 2;
    }
    bin *latest = &strip->bins[strip->frames++ / strip->frames_per_bin];
    latest->frames++;
    latest->lost += !frame->delivered;
    for (size_t row = 0; row < ROWS; row++) {
        const double value = rows[row].get(frame);
        if (!isnan(value)) {
            latest->sum[row] += value;
            latest->count[row]++;
        }
    }
}

/* The height is from 0 to 1, or NaN for a gap. */
static const char *glyph(const fl_page *page, double height)
{
    static const char *const blocks[LEVELS] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    static const char *const ascii[LEVELS] = {"_", ".", ":", "-", "=", "+", "*", "#"};
    if (isnan(height))
        return " ";
    return (page->unicode ? blocks : ascii)[lrint(fl_clamp(height, 0, 1) * (LEVELS - 1))];
}

static double tenths(double value)
{
    return rint(value * 10) / 10 + 0.0;
}

static size_t columns_on(const fl_page *page)
{
    return (size_t)(COLUMNS - (FL_PAGE_COLUMNS - page->columns));
}

static void print_row(const fl_page *page, const bin *columns, size_t row)
{
    double means[COLUMNS], low = (double)NAN, high = (double)NAN;
    for (size_t i = 0; i < columns_on(page); i++) {
        means[i] =
            columns[i].count[row] > 0 ? columns[i].sum[row] / columns[i].count[row] : (double)NAN;
        low = fmin(low, means[i]);
        high = fmax(high, means[i]);
    }
    if (isnan(low))
        return;
    const double span = fmax(high - low, rows[row].least_span);
    fl_page_print(page, FL_INK_PLAIN, "  %-*s", LABEL_COLUMNS - 2, rows[row].label);
    fl_phrase line = {""};
    for (size_t i = 0; i < columns_on(page); i++)
        fl_phrase_add(&line, "%s", glyph(page, 0.49 + (means[i] - (low + high) / 2) / span));
    fl_page_print(page, rows[row].ink, "%s ", line.text);
    if (tenths(low) != tenths(high))
        fl_page_print(page, FL_INK_PLAIN, "%g to ", tenths(low));
    fl_page_print(page, FL_INK_PLAIN, "%g %s\n", tenths(high), rows[row].unit);
}

static void print_losses(const fl_page *page, const bin *columns, uint64_t lost)
{
    fl_page_print(page, FL_INK_PLAIN, "  %-*s", LABEL_COLUMNS - 2, "lost");
    for (const bin *column = columns; column < columns + columns_on(page); column++) {
        if (column->lost)
            fl_page_print(page, FL_INK_RED, 2 * column->lost > column->frames ? "X" : "x");
        else
            fl_page_print(page, FL_INK_FAINT, page->unicode ? "·" : ".");
    }
    fl_page_print(page, FL_INK_PLAIN, " %s\n", fl_count_phrase((double)lost, "frame").text);
}

/* Labels come at 1, 2 or 5 times a power of ten, each starting in the column of its time. */
static void print_axis(const fl_page *page, double duration_s)
{
    const double columns = (double)columns_on(page);
    const double least_s = duration_s * TICK_COLUMNS / columns;
    const double decade_s = pow(10, floor(log10(least_s)));
    const double ratio = least_s / decade_s;
    const double step_s = decade_s * (ratio > 5 ? 10 : ratio > 2 ? 5 : 2);
    fl_phrase line = {""};
    for (int tick = 0; tick * step_s <= duration_s; tick++) {
        const int gap = (int)(tick * step_s / duration_s * columns) - (int)strlen(line.text);
        fl_phrase_add(&line, "%*s|%s", gap > 0 ? gap : 0, "",
                      fl_value_phrase(FL_VALUE_SECONDS, tick * step_s).text);
    }
    fl_page_print(page, FL_INK_FAINT, "%*s%s\n", LABEL_COLUMNS, "", line.text);
}

void fl_strip_print(const fl_strip *strip, const fl_page *page)
{
    if (!strip->frames)
        return;
    const size_t used = (size_t)((strip->frames - 1) / strip->frames_per_bin + 1);
    const size_t count = columns_on(page);
    bin columns[COLUMNS];
    for (size_t i = 0; i < count; i++) {
        const size_t first = i * used / count, end = (i + 1) * used / count;
        columns[i] = merged(strip->bins, first, end > first ? end : first + 1);
    }
    for (size_t row = 0; row < ROWS; row++)
        print_row(page, columns, row);
    print_losses(page, columns, merged(strip->bins, 0, used).lost);
    print_axis(page, (double)strip->frames * strip->frame_s);
}
