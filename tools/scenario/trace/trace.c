#include "tools/scenario/trace/trace.h"

#include <inttypes.h>
#include <math.h>
#include <sys/stat.h>

#include "nodes/base/memory.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/text.h"
#include "tools/scenario/trace/header.h"
#include "tools/scenario/trace/reader.h"

static fl_yaml place_in(const fl_trace_source *source, size_t line)
{
    return (fl_yaml){.source = source->path, .line = line};
}

/* Dates such as 01/02/2024 are read in both orders, and only one may make sense. The failure to
 * report is that of the order which got further. */
static bool read_in_either_order(fl_trace_reader *reader, fl_error *error)
{
    fl_trace_reader other = *reader;
    const bool done = fl_trace_reader_run(reader, error);
    if (!reader->clock.order_matters || reader->source->order_is_declared)
        return done;
    other.month_first = true;
    fl_error other_error;
    const bool other_done = fl_trace_reader_run(&other, &other_error);
    const bool ambiguous = (done || reader->too_long) && (other_done || other.too_long);
    if (!ambiguous && !done && (other_done || other.rows > reader->rows)) {
        fadelink__trace__free_unpacked(reader->trace, NULL);
        *reader = other;
        return other_done || fl_fail(error, other_error.status, "%s", other_error.message);
    }
    fadelink__trace__free_unpacked(other.trace, NULL);
    if (ambiguous)
        return fl_fail(error, FL_BAD_INPUT,
                       "the dates are ambiguous; give the trace 'dates: day-first' or "
                       "'dates: month-first'");
    return done;
}

static void warn_of_losses(const fl_trace_reader *reader)
{
    const fl_trace_source *source = reader->source;
    fl_yaml place = place_in(source, reader->first_gap_line);
    if (reader->gaps)
        fl_yaml_warn(source->warnings, &place,
                     "%zu of %zu rows have no value, this one first; the last value holds",
                     reader->gaps, reader->rows);
    place = place_in(source, reader->blank_line);
    if (reader->blank_line && source->interval_s > 0)
        fl_yaml_warn(source->warnings, &place,
                     "blank rows take no time; write NaN for a missing value");
    const fl_heading time = fl_heading_of(&source->layout.header, source->time_column);
    place = place_in(source, source->layout.header.line);
    if (time.is_bracketed && reader->clock.unit_is_guessed)
        fl_yaml_warn(
            source->warnings, &place,
            "'%s' is no unit of time that fadelink knows; the trace's 'time_unit' settles it",
            time.unit.text);
    const size_t valued = reader->rows - reader->gaps;
    place = place_in(source, 0);
    if (reader->trace->n_values < valued / 2)
        fl_yaml_warn(source->warnings, &place,
                     "only %zu of %zu values play, as the rest share a time or a sample",
                     reader->trace->n_values, valued);
}

static bool read_trace(const fl_trace_source *source, const fl_scenario *scenario, fl_event *event,
                       fl_error *error)
{
    fl_trace_reader reader = {
        .source = source, .link = scenario->link, .month_first = source->month_first};
    if (!read_in_either_order(&reader, error)) {
        fadelink__trace__free_unpacked(reader.trace, NULL);
        const fl_yaml place = place_in(source, reader.line);
        return fl_yaml_blame(&place, error);
    }
    warn_of_losses(&reader);
    event->setting = source->key.setting;
    event->trace = reader.trace;
    return true;
}

static bool count_rows(const fl_trace_source *source, size_t *rows, fl_error *error)
{
    const fl_yaml place = place_in(source, 0);
    *rows += source->rows;
    return *rows <= FL_MAX_TRACE_ROWS ||
           fl_yaml_fail(&place, error, "more than the limit of %d rows, for all traces together",
                        FL_MAX_TRACE_ROWS);
}

bool fl_trace_load(const fl_loader *loader, const fl_form *entry, size_t *rows, fl_event *event,
                   fl_error *error)
{
    fl_trace_source *source = fl_alloc(1, sizeof *source);
    const bool done = fl_trace_source_open(source, loader, entry, error) &&
                      count_rows(source, rows, error) &&
                      (!event || read_trace(source, loader->scenario, event, error));
    if (!done && source->encoding_is_guessed)
        fl_text_admit_guess(source->path, error);
    fl_trace_source_close(source);
    free(source);
    return done;
}

bool fl_trace_count(const fl_loader *loader, const fl_form *entry, size_t *rows, fl_error *error)
{
    const fl_yaml *name = fl_form_given(entry, "trace.file");
    char *path = name && name->text ? fl_path_beside(loader->path, name->text) : NULL;
    struct stat status;
    const bool is_file = path && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    free(path);
    return !is_file || fl_trace_load(loader, entry, rows, NULL, error);
}

/* A sample lasts a nanosecond at least, so nine decimals lead back to it. */
static void write_time(double time_s, FILE *file)
{
    int64_t time_ns = llrint(time_s * 1e9);
    fprintf(file, "%" PRId64, time_ns / FL_SECOND_NS);
    int decimals = 9;
    for (time_ns %= FL_SECOND_NS; time_ns && time_ns % 10 == 0; time_ns /= 10)
        decimals--;
    if (time_ns)
        fprintf(file, ".%0*" PRId64, decimals, time_ns);
}

void fl_trace_write(const fl_scenario *scenario, const fl_event *event, FILE *file)
{
    const Fadelink__Trace *trace = event->trace;
    const fl_key key = fl_setting_key(event->setting);
    fprintf(file, "time_s,%s\n", fl_key_name(&key));
    /* Times count from the first row, so a trace that began with a gap still must. */
    if (trace->offset_samples[0])
        fputs("0,\n", file);
    for (size_t i = 0; i < trace->n_values; i++) {
        write_time((double)trace->offset_samples[i] / scenario->link->symbol_rate_bd, file);
        fprintf(file, ",%s\n", fl_quantity_format(trace->values[i], FL_UNIT_NONE).text);
    }
}

fl_trace_name fl_trace_saved_name(const fl_scenario *scenario, size_t event_index)
{
    size_t number = 1;
    for (size_t i = 0; i < event_index; i++)
        number += scenario->timeline[i]->trace != NULL;
    fl_trace_name name;
    snprintf(name.text, sizeof name.text, "trace-%zu.csv", number);
    return name;
}
