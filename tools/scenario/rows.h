/* The lists whose items are mappings: the timeline, the expectations, the power table and the taps.
 */
#pragma once

#include "tools/scenario/keys/form.h"

/* A scenario while it is read. The keys before the one in hand are in place. */
typedef struct {
    const char *path;
    fl_yaml_pool pool;
    fl_form form;
    fl_scenario *scenario;
    fl_warnings *warnings;
} fl_loader;

struct fl_rows {
    size_t limit;
    bool (*read)(fl_loader *loader, const fl_yaml *list, fl_error *error);
    /* Writes what lies between the braces of one row. */
    void (*write)(const fl_scenario *scenario, size_t index, FILE *file);
};

extern const fl_rows fl_timeline_rows, fl_expectation_rows, fl_power_table_rows, fl_multipath_rows;

/* A time that fl_to_samples turns back into these samples, with as few digits as will do. */
fl_quantity_text fl_samples_text(const fl_scenario *scenario, uint64_t samples);
