#include "tools/scenario/rows.h"

#include <math.h>

#include "nodes/base/memory.h"
#include "nodes/base/time/timing.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/keys/field.h"
#include "tools/scenario/keys/keys.h"
#include "tools/score/expect/expectation.h"

fl_quantity_text fl_samples_text(const fl_scenario *scenario, uint64_t samples)
{
    const double exact_s = fmin((double)samples / scenario->link->symbol_rate_bd, FL_MAX_SECONDS);
    for (int digits = 1;; digits++) {
        const fl_quantity_text time = fl_quantity_round(exact_s, FL_UNIT_SECONDS, digits);
        double read_s = 0;
        fl_error unused;
        fl_quantity_parse(time.text, FL_UNIT_SECONDS, &read_s, &unused);
        if (digits == 17 || fl_to_samples(scenario->link, read_s) == samples)
            return time;
    }
}

static bool read_expectation(fl_scenario *scenario, const fl_yaml *node, fl_error *error)
{
    fl_form form = {.table = fl_expectation_keys};
    fl_value that, from, to;
    if (!fl_form_fill(&form, node, error) || !fl_form_require(&form, "that", &that, error) ||
        !fl_form_read(&form, "from", &from, error) || !fl_form_read(&form, "to", &to, error))
        return false;
    if (!fl_expectation_check(that.text, error))
        return fl_yaml_blame(fl_form_place(&form, "that"), error);

    fl_expectation *row = fl_field_add_row(scenario, "expect");
    row->that = fl_copy_string(that.text);
    row->from_sample = fl_to_samples(scenario->link, from.number);
    row->to_sample = isinf(to.number) ? UINT64_MAX : fl_to_samples(scenario->link, to.number);
    if (row->to_sample <= row->from_sample)
        return fl_yaml_fail(node, error, "the window is empty; 'to' must be later than 'from'");
    const fl_timing timing = fl_timing_of(scenario);
    fl_window window;
    return fl_expectation_window(row, &timing, &window, error) || fl_yaml_blame(node, error);
}

static bool read_expectations(fl_loader *loader, const fl_yaml *list, fl_error *error)
{
    for (size_t i = 0; i < list->count; i++)
        if (!read_expectation(loader->scenario, list->children[i], error))
            return false;
    return true;
}

static void write_expectation(const fl_scenario *scenario, size_t index, FILE *file)
{
    const fl_expectation *row = scenario->expect[index];
    if (row->from_sample)
        fprintf(file, "from: %s, ", fl_samples_text(scenario, row->from_sample).text);
    if (row->to_sample != UINT64_MAX)
        fprintf(file, "to: %s, ", fl_samples_text(scenario, row->to_sample).text);
    fputs("that: ", file);
    fl_key_write(&(fl_key){.type = FL_KEY_TEXT}, (fl_value){.text = row->that}, file);
}

const fl_rows fl_expectation_rows = {FL_MAX_EXPECTATIONS, read_expectations, write_expectation};

static bool read_power_table(fl_loader *loader, const fl_yaml *list, fl_error *error)
{
    double previous = 0;
    for (size_t i = 0; i < list->count; i++) {
        fl_form form = {.table = fl_power_step_keys};
        fl_value below, step;
        if (!fl_form_fill(&form, list->children[i], error) ||
            !fl_form_read(&form, "below", &below, error) ||
            !fl_form_require(&form, "step", &step, error))
            return false;
        if (below.number <= previous)
            return fl_yaml_fail(form.whole, error,
                                "this row can never apply; 'below' must be above 0 and rise from "
                                "row to row, and only the last row may leave it out");
        previous = below.number;
        Fadelink__PowerStep *row = fl_field_add_row(loader->scenario, "transmitter.power_table");
        row->metric_below = below.number;
        row->step_db = step.number;
    }
    return true;
}

static void write_power_step(const fl_scenario *scenario, size_t index, FILE *file)
{
    const Fadelink__PowerStep *row = scenario->transmitter->power_table[index];
    if (isfinite(row->metric_below))
        fprintf(file, "below: %s, ", fl_quantity_format(row->metric_below, FL_UNIT_NONE).text);
    fprintf(file, "step: %s", fl_quantity_format(row->step_db, FL_UNIT_DB).text);
}

const fl_rows fl_power_table_rows = {FL_MAX_POWER_STEPS, read_power_table, write_power_step};
