#include "tools/report/series.h"

#include <inttypes.h>
#include <math.h>

#include "nodes/base/memory.h"
#include "tools/report/names.h"

/* At 20 floats each, in base64, this many bins take 1.3 MB. */
enum {
    MAX_BINS = 12000,
};

/* The columns that are drawn as curves come first. */
enum {
    CURVES = 5,
    FRAME = CURVES,
    LOCKED,
    DELIVERED,
    MODE,
};

static const char *const columns[] = {
    "snr_db", "snr_estimate_db", "power_db",  "metric_sum", "metric_threshold",
    "frame",  "locked",          "delivered", "mode",       NULL,
};

typedef struct {
    double min, max, sum;
    uint64_t count;
} spread;

typedef struct {
    spread curves[CURVES];
    uint32_t modes; /* a bit for each */
    uint64_t unlocked, lost;
    uint64_t first_lost, last_lost; /* counted from the first frame shown */
} bin;

typedef struct {
    fl_frame_range shown;
    uint64_t rows, frames, bin_frames;
    json_t *modes;
    bin bins[MAX_BINS];
} series;

static void merge_spread(spread *into, const spread *other)
{
    if (into->count == 0)
        *into = *other;
    else if (other->count > 0)
        *into = (spread){fmin(into->min, other->min), fmax(into->max, other->max),
                         into->sum + other->sum, into->count + other->count};
}

static void merge(bin *into, const bin *later)
{
    for (size_t i = 0; i < CURVES; i++)
        merge_spread(&into->curves[i], &later->curves[i]);
    if (!into->lost)
        into->first_lost = later->first_lost;
    if (later->lost)
        into->last_lost = later->last_lost;
    into->lost += later->lost;
    into->unlocked += later->unlocked;
    into->modes |= later->modes;
}

static void add_frame(series *all, const bin *frame)
{
    if (all->frames == MAX_BINS * all->bin_frames) {
        for (size_t i = 0; i < MAX_BINS / 2; i++) {
            all->bins[i] = all->bins[2 * i];
            merge(&all->bins[i], &all->bins[2 * i + 1]);
        }
        memset(all->bins + MAX_BINS / 2, 0, sizeof all->bins / 2);
        all->bin_frames *= 2;
    }
    merge(&all->bins[all->frames++ / all->bin_frames], frame);
}

static bool take_frame(void *context, const fl_results_row *row, fl_error *error)
{
    series *all = context;
    double values[MODE];
    for (size_t i = 0; i < MODE; i++)
        if (!fl_results_number(row, i, i >= CURVES, &values[i], error))
            return false;
    if (values[FRAME] != (double)all->rows)
        return fl_fail(error, FL_BAD_INPUT, "frame %.15g stands where %" PRIu64 " is due",
                       values[FRAME], all->rows);
    all->rows++;
    if (values[FRAME] < all->shown.first || values[FRAME] >= all->shown.end)
        return true;
    unsigned mode;
    if (!fl_number_name(all->modes, fl_results_text(row, MODE), &mode, error))
        return false;
    bin frame = {.modes = UINT32_C(1) << mode,
                 .unlocked = values[LOCKED] == 0,
                 .lost = values[DELIVERED] == 0,
                 .first_lost = all->frames,
                 .last_lost = all->frames};
    for (size_t i = 0; i < CURVES; i++)
        frame.curves[i] = (spread){values[i], values[i], values[i], isnan(values[i]) ? 0U : 1U};
    add_frame(all, &frame);
    return true;
}

/* Little-endian float32 in base64 (RFC 4648), less its padding. */
static json_t *floats_json(const float *values, size_t count)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = fl_alloc(6 * count + 1, 1), *end = text;
    uint64_t held = 0;
    unsigned bits = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t word;
        memcpy(&word, &values[i], sizeof word);
        held = held << 32 | __builtin_bswap32(word);
        for (bits += 32; bits >= 6; bits -= 6)
            *end++ = digits[held >> (bits - 6) & 63];
    }
    if (bits)
        *end = digits[held << (6 - bits) & 63];
    json_t *json = json_string_nocheck(text);
    free(text);
    return json;
}

static size_t bin_count(const series *all)
{
    return (size_t)((all->frames + all->bin_frames - 1) / all->bin_frames);
}

/* A bin of one frame needs no extremes. */
static json_t *curve_json(const series *all, size_t curve, float (*values)[MAX_BINS])
{
    static const char *const names[] = {"mean", "min", "max"};
    for (size_t i = 0; i < bin_count(all); i++) {
        const spread *cells = &all->bins[i].curves[curve];
        values[0][i] = cells->count > 0 ? (float)(cells->sum / (double)cells->count) : NAN;
        values[1][i] = cells->count > 0 ? (float)cells->min : NAN;
        values[2][i] = cells->count > 0 ? (float)cells->max : NAN;
    }
    json_t *json = json_object();
    for (size_t i = 0; i < (all->bin_frames > 1 ? FL_COUNT(names) : 1); i++)
        json_object_set_new(json, names[i], floats_json(values[i], bin_count(all)));
    return json;
}

/* The places of lost frames are counted from their bin's start, which keeps them exact. */
static json_t *marks_json(const series *all, float (*values)[MAX_BINS])
{
    static const char *const names[] = {"modes", "unlocked", "lost", "firstLost", "lastLost"};
    for (size_t i = 0; i < bin_count(all); i++) {
        const bin *frames = &all->bins[i];
        values[0][i] = (float)frames->modes;
        values[1][i] = (float)frames->unlocked;
        values[2][i] = (float)frames->lost;
        values[3][i] = (float)(frames->first_lost % all->bin_frames);
        values[4][i] = (float)(frames->last_lost % all->bin_frames);
    }
    json_t *json = json_object();
    for (size_t i = 0; i < FL_COUNT(names); i++)
        json_object_set_new(json, names[i], floats_json(values[i], bin_count(all)));
    return json;
}

static json_t *series_json(const series *all)
{
    float(*values)[MAX_BINS] = fl_alloc(5, sizeof *values);
    json_t *curves = json_object();
    for (size_t i = 0; i < CURVES; i++)
        json_object_set_new(curves, columns[i], curve_json(all, i, values));
    json_t *json =
        json_pack("{s:f, s:I, s:I, s:O, s:o, s:o}", "firstFrame", all->shown.first, "frames",
                  (json_int_t)all->frames, "binFrames", (json_int_t)all->bin_frames, "modeNames",
                  all->modes, "curves", curves, "marks", marks_json(all, values));
    free(values);
    return json;
}

json_t *fl_series_read(const fl_stored_run *run, uint64_t *rows, fl_error *error)
{
    static const fl_row_reader reader = {"frames.csv", columns, take_frame};
    series *all = fl_alloc(1, sizeof *all);
    all->shown = run->shown;
    all->bin_frames = 1;
    all->modes = json_array();
    json_t *json = fl_read_rows(run, &reader, all, error) ? series_json(all) : NULL;
    *rows = all->rows;
    json_decref(all->modes);
    free(all);
    return json;
}
