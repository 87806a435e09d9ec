#include "tools/scenario/trace/source.h"

#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/text.h"
#include "tools/scenario/trace/header.h"

/* `doppler`, `fading.doppler` and `channel.fading.doppler` all name one setting. */
static bool find_setting(const fl_form *entry, fl_key *found, fl_error *error)
{
    fl_value sets;
    if (!fl_form_require(entry, "trace.sets", &sets, error))
        return false;
    const char *names[FL_FORM_KEYS];
    size_t count = 0;
    for (size_t i = 0; i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        if (!key->in_timeline || key->type != FL_KEY_QUANTITY)
            continue;
        *found = fl_setting_key(key->setting);
        names[count++] = strstr(key->path, ".tone.") ? found->path : fl_key_name(key);
        if (!strcasecmp(sets.text, key->path) || !strcasecmp(sets.text, found->path) ||
            !strcasecmp(sets.text, fl_key_name(key)))
            return true;
    }
    fl_fail_unknown(error, "numeric setting", sets.text, names, count);
    return fl_yaml_blame(fl_form_place(entry, "trace.sets"), error);
}

static bool read_options(fl_trace_source *source, const fl_form *entry, fl_error *error)
{
    fl_value file, interval, speed, time_unit, decimal, dates;
    if (!fl_form_require(entry, "trace.file", &file, error) ||
        !find_setting(entry, &source->key, error) ||
        !fl_form_read(entry, "trace.interval", &interval, error) ||
        !fl_form_read(entry, "trace.speed", &speed, error) ||
        !fl_form_read(entry, "trace.time_unit", &time_unit, error) ||
        !fl_form_read(entry, "trace.decimal", &decimal, error) ||
        !fl_form_read(entry, "trace.dates", &dates, error))
        return false;
    source->name = file.text;
    source->interval_s = interval.number;
    source->speed = speed.number;
    source->time_unit = time_unit.text ? fl_time_unit_named(time_unit.text) : NULL;
    if (decimal.text)
        source->decimal_mark = ".,"[decimal.whole];
    source->order_is_declared = dates.text != NULL;
    source->month_first = dates.whole;
    return !interval.text || !fl_form_given(entry, "trace.time") ||
           fl_yaml_fail(entry->whole, error, "a trace takes 'time' or 'interval', not both");
}

/* The text, if it names a column rather than numbers it. */
static const char *as_name(const char *text)
{
    return text && text[strspn(text, "0123456789")] ? text : NULL;
}

static bool fail_unknown_column(const fl_row *header, const char *name, fl_error *error)
{
    fl_cell *cells = fl_alloc(header->count, sizeof *cells);
    const char **names = fl_alloc(header->count, sizeof *names);
    for (size_t i = 0; i < header->count; i++) {
        fl_row_cell(header, i, &cells[i]);
        names[i] = cells[i].text;
    }
    fl_fail_unknown(error, "column", name, names, header->count);
    free(names);
    free(cells);
    return false;
}

static bool find_column(const fl_layout *layout, const char *text, size_t *column, fl_error *error)
{
    if (!as_name(text)) {
        *column = strtoul(text, NULL, 10) - 1;
        return *column < layout->width ||
               fl_fail(error, FL_BAD_INPUT, "there is no column '%s'; they count from 1 to %zu",
                       text, layout->width);
    }
    if (!layout->header.count)
        return fl_fail(error, FL_BAD_INPUT,
                       "there is no header to name the column '%s'; give its number, from 1", text);
    const size_t matches = fl_header_find(&layout->header, text, column);
    if (matches > 1)
        return fl_fail(error, FL_BAD_INPUT, "%zu columns are named '%s'; give a number, from 1",
                       matches, text);
    return matches || fail_unknown_column(&layout->header, text, error);
}

/* In a table with no header, only the first of two columns is taken for the time. */
static bool guess_time_column(fl_trace_source *source, fl_error *error)
{
    const fl_layout *layout = &source->layout;
    source->time_column = source->value_column == 0;
    if (layout->header.count ? fl_header_find_time(&layout->header, &source->time_column) == 1
                             : layout->width == 2)
        return true;
    return fl_fail(error, FL_BAD_INPUT,
                   "no one column is clearly the time; give the trace 'time', with a column's name "
                   "or number, or 'interval', the time between rows");
}

static bool guess_value_column(fl_trace_source *source, fl_error *error)
{
    const fl_layout *layout = &source->layout;
    if (fl_header_find(&layout->header, fl_key_name(&source->key), &source->value_column) == 1)
        return true;
    source->value_column = source->time_column == 0;
    return layout->width == 1U + (source->time_column != FL_NO_COLUMN) ||
           fl_fail(error, FL_BAD_INPUT,
                   "no one column clearly holds the values; give the trace 'column', with a name "
                   "or a number");
}

static bool find_columns(fl_trace_source *source, const char *value, const char *time,
                         fl_error *error)
{
    const fl_layout *layout = &source->layout;
    if (!layout->width)
        return fl_fail(error, FL_BAD_INPUT, "it has no rows of numbers");
    if (layout->width > FL_MAX_TRACE_COLUMNS)
        return fl_fail(error, FL_BAD_INPUT, "it has more than the limit of %d columns",
                       FL_MAX_TRACE_COLUMNS);
    source->value_column = source->time_column = source->date_column = FL_NO_COLUMN;
    if ((value && !find_column(layout, value, &source->value_column, error)) ||
        (time && !find_column(layout, time, &source->time_column, error)) ||
        (!time && source->interval_s == 0 && !guess_time_column(source, error)) ||
        (!value && !guess_value_column(source, error)))
        return false;
    if (fl_header_find(&layout->header, "date", &source->date_column) != 1 ||
        source->date_column == source->time_column)
        source->date_column = FL_NO_COLUMN;
    return source->value_column != source->time_column ||
           fl_fail(error, FL_BAD_INPUT, "column %zu cannot be both the time and the value",
                   source->value_column + 1);
}

static bool take_value_unit(fl_trace_source *source, const char *unit, fl_error *error)
{
    char one[sizeof source->value_unit.text + 2];
    double scale;
    snprintf(one, sizeof one, "1 %s", unit);
    if (!fl_quantity_parse(one, source->key.unit, &scale, error))
        return false;
    if (scale != 1)
        snprintf(source->value_unit.text, sizeof source->value_unit.text, "%s", unit);
    return true;
}

/* A unit in a heading counts unless the scenario gives one. A bracket that we cannot read might
 * be a unit, so it is not passed over in silence. */
static bool find_units(fl_trace_source *source, const fl_form *entry, fl_error *error)
{
    const fl_row *header = &source->layout.header;
    const fl_heading time = fl_heading_of(header, source->time_column);
    if (!source->time_unit)
        source->time_unit = fl_time_unit_named(time.unit.text);

    fl_value unit;
    if (!fl_form_read(entry, "trace.unit", &unit, error))
        return false;
    if (unit.text)
        return take_value_unit(source, unit.text, error) ||
               fl_yaml_blame(fl_form_place(entry, "trace.unit"), error);
    const fl_heading value = fl_heading_of(header, source->value_column);
    if (!take_value_unit(source, value.unit.text, &(fl_error){0}) && value.is_bracketed)
        fl_yaml_warn(source->warnings, &(fl_yaml){.source = source->path, .line = header->line},
                     "'%s' is no unit of %s, so 1 is read as %s; the trace's 'unit' settles it",
                     value.unit.text, source->key.path,
                     fl_quantity_format(1, source->key.unit).text);
    return true;
}

/* Counting the lines that are not empty is far quicker than reading them. Returns the first that
 * is too long, or NULL. */
static const char *count_lines(const char *text, size_t *count)
{
    *count = 0;
    for (size_t length; *text; text += length + (text[length] == '\n')) {
        const char *end = strchr(text, '\n');
        length = end ? (size_t)(end - text) : strlen(text);
        if (length > FL_MAX_TRACE_LINE_BYTES)
            return text;
        *count += length > 0;
    }
    return NULL;
}

bool fl_trace_source_open(fl_trace_source *source, const fl_loader *loader, const fl_form *entry,
                          fl_error *error)
{
    fl_value value, time;
    if (!read_options(source, entry, error) ||
        !fl_form_read(entry, "trace.column", &value, error) ||
        !fl_form_read(entry, "trace.time", &time, error))
        return false;
    source->warnings = loader->warnings;
    source->path = fl_path_beside(loader->path, source->name);
    source->text =
        fl_text_read(source->path, FL_MAX_TRACE_BYTES, &source->encoding_is_guessed, error);
    if (!source->text)
        return fl_yaml_blame(fl_form_place(entry, "trace.file"), error);

    const char *too_long = count_lines(source->text, &source->rows);
    if (too_long)
        return fl_yaml_fail(
            &(fl_yaml){.source = source->path, .line = fl_text_line(source->text, too_long)}, error,
            "this line is longer than the limit of %d MiB; a trace has a row for each time",
            FL_MAX_TRACE_LINE_BYTES >> 20);

    const fl_layout_hints hints = {as_name(value.text), as_name(time.text),
                                   fl_key_name(&source->key), source->interval_s == 0};
    fl_layout_find(source->text, &hints, &source->layout);
    for (const char *c = source->text; c < source->layout.data.next; c++)
        source->rows -= *c != '\n' && (c[1] == '\n' || !c[1]);
    if (find_columns(source, value.text, time.text, error))
        return find_units(source, entry, error);
    fl_fail_at(error, "%s: ", source->path);
    const bool value_failed = value.text && source->value_column >= source->layout.width;
    return fl_yaml_blame(fl_form_place(entry, value_failed ? "trace.column" : "trace.time"), error);
}

void fl_trace_source_close(fl_trace_source *source)
{
    free(source->path);
    free(source->text);
}
