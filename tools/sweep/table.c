#include "tools/sweep/table.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "nodes/base/maths/maths.h"
#include "tools/score/digest.h"
#include "tools/score/summary/page.h"
#include "tools/score/text_buffer.h"

/* A cell has only the digits that mean something, here and not in each of its readers. */
static void put_number(json_t *row, const char *column, double value, int digits)
{
    const double rounded = strtod(fl_phrase_of("%.*g", digits, value).text, NULL) + 0.0;
    json_object_set_new(row, column, isfinite(value) ? json_real(rounded) : json_null());
}

/* A quantity is a plain number in its unit without a prefix, ready to be plotted. A seed may have
 * more digits than a double. */
static void put_setting(json_t *row, const char *key, const char *text)
{
    fl_unit unit;
    double value;
    if (fl_quantity_parse_any(text, &unit, &value, &(fl_error){0}) && fabs(value) < 1e15)
        put_number(row, key, value, 15);
    else
        json_object_set_new(row, key, json_string(text));
}

static double figure(const fl_point *point, const char *name)
{
    return fl_figure_named(name)->get(&point->tally);
}

/* NaN if several modes were used, since each has a rate of its own. */
static double bits_per_symbol(const fl_tally *tally)
{
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        if (tally->frames && tally->mode_frames[mode] == tally->frames)
            return fl_mode_rate(mode);
    return (double)NAN;
}

static void put_levels(json_t *row, const fl_point *point)
{
    const double es_n0_db = point->channel_snr_db + figure(point, "mean_power_db");
    const double rate = bits_per_symbol(&point->tally);
    const double eb_n0_db = isnan(rate) ? rate : es_n0_db - fl_power_to_db(rate);
    put_number(row, "es_n0_db", rint(es_n0_db * 1e4) / 1e4, 15);
    put_number(row, "eb_n0_db", rint(eb_n0_db * 1e4) / 1e4, 15);
}

/* Such as "qpsk-1/2:0.25 8psk-tcm:0.75". */
static json_t *shares_json(const fl_tally *tally)
{
    fl_text_buffer buffer;
    FILE *stream = fl_text_buffer_open(&buffer);
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        if (tally->mode_frames[mode])
            fprintf(stream, "%s%s:%.6g", ftell(stream) ? " " : "", fl_mode_name(mode),
                    fl_tally_share(tally, mode));
    char *text = fl_text_buffer_close(&buffer);
    json_t *json = json_string(text);
    free(text);
    return json;
}

static bool tells_wall_time(const fl_figure *candidate)
{
    return candidate == fl_figure_named("wall_seconds") ||
           candidate == fl_figure_named("symbols_per_second");
}

static void put_figures(json_t *row, const fl_tally *tally)
{
    for (const fl_figure *next = fl_figures; next < fl_figures + fl_figure_count; next++) {
        if (next->listing == FL_LISTED_NEVER || tells_wall_time(next))
            continue;
        if (next->get)
            put_number(row, next->name, next->get(tally), 15);
        else if (next->kind == FL_VALUE_SHARES)
            json_object_set_new(row, next->name, shares_json(tally));
        else
            json_object_set_new(row, next->name, json_string(fl_digest_phrase(tally->hash).text));
    }
}

static void put_statistics(json_t *row, const fl_point *point)
{
    const fl_interval fer = fl_point_fer_interval(point), ber = fl_point_ber_interval(point);
    const char *basis = fl_point_compares_runs(point) ? "runs" : "assumed";
    put_number(row, "fer_low", fer.low, 6);
    put_number(row, "fer_high", fer.high, 6);
    put_number(row, "ber_low", ber.low, 6);
    put_number(row, "ber_high", ber.high, 6);
    json_object_set_new(row, "independent", json_string(point->steady ? "frames" : basis));
    put_number(row, "runs", (double)point->runs, 15);
    put_number(row, "theory_fer", point->theory.fer, 6);
    put_number(row, "theory_ber", point->theory.ber, 6);
}

json_t *fl_sweep_row(const fl_sweep *sweep, size_t point)
{
    json_t *row = json_object();
    for (size_t i = 0; i < sweep->grid.count; i++)
        put_setting(row, sweep->grid.axes[i].key, fl_grid_value(&sweep->grid, point, i));
    put_levels(row, &sweep->points[point]);
    put_figures(row, &sweep->points[point].tally);
    put_statistics(row, &sweep->points[point]);
    return row;
}

static void write_text(const char *text, FILE *stream)
{
    const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
    fputs(quote, stream);
    for (; *text; text++)
        fprintf(stream, *text == '"' ? "\"%c" : "%c", *text);
    fputs(quote, stream);
}

static void write_line(const fl_sweep *sweep, size_t point, bool header, FILE *stream)
{
    json_t *row = fl_sweep_row(sweep, point);
    for (void *at = json_object_iter(row); at;) {
        const json_t *cell = json_object_iter_value(at);
        if (header || json_is_string(cell))
            write_text(header ? json_object_iter_key(at) : json_string_value(cell), stream);
        else if (json_is_real(cell))
            fprintf(stream, "%.15g", json_real_value(cell));
        at = json_object_iter_next(row, at);
        fputc(at ? ',' : '\n', stream);
    }
    json_decref(row);
}

char *fl_sweep_csv(const fl_sweep *sweep)
{
    fl_text_buffer buffer;
    FILE *stream = fl_text_buffer_open(&buffer);
    write_line(sweep, 0, true, stream);
    for (size_t i = 0, count = fl_grid_points(&sweep->grid); i < count; i++)
        if (sweep->points[i].done)
            write_line(sweep, i, false, stream);
    return fl_text_buffer_close(&buffer);
}

static int axis_columns(const fl_axis *axis)
{
    size_t columns = strlen(axis->key);
    for (size_t i = 0; i < axis->count; i++)
        columns = strlen(axis->values[i]) > columns ? strlen(axis->values[i]) : columns;
    return (int)columns;
}

static fl_phrase rate_phrase(double rate)
{
    return isnan(rate) ? fl_phrase_of("-") : fl_phrase_of(rate == 0 ? "%.0f" : "%.2e", rate);
}

#define FIGURE_COLUMNS "%8s %7s %9s %21s %9s %11s\n"

static void print_point(const fl_point *point, FILE *stream)
{
    const fl_interval fer = fl_point_fer_interval(point);
    fprintf(stream, FIGURE_COLUMNS, fl_phrase_of("%" PRIu64, point->tally.frames).text,
            fl_phrase_of("%" PRIu64, point->tally.frames_lost).text,
            rate_phrase(figure(point, "fer")).text,
            fl_phrase_of("%s to %s", rate_phrase(fer.low).text, rate_phrase(fer.high).text).text,
            rate_phrase(figure(point, "ber")).text,
            fl_value_phrase(FL_VALUE_BIT_RATE, figure(point, "goodput_bps")).text);
}

void fl_sweep_print(const fl_sweep *sweep, FILE *stream)
{
    const fl_page page = fl_page_on(stream);
    const fl_grid *grid = &sweep->grid;
    int columns[FL_MAX_AXES] = {0};
    for (size_t axis = 0; axis < grid->count; axis++) {
        columns[axis] = axis_columns(&grid->axes[axis]);
        fl_page_print(&page, FL_INK_BOLD, "%-*s  ", columns[axis], grid->axes[axis].key);
    }
    fl_page_print(&page, FL_INK_BOLD, FIGURE_COLUMNS, "frames", "lost", "fer", "95% interval",
                  "ber", "goodput");
    for (size_t i = 0, count = fl_grid_points(grid); i < count; i++) {
        if (!sweep->points[i].done)
            continue;
        for (size_t axis = 0; axis < grid->count; axis++)
            fprintf(stream, "%-*s  ", columns[axis],
                    fl_plain_phrase(fl_grid_value(grid, i, axis)).text);
        print_point(&sweep->points[i], stream);
    }
}
