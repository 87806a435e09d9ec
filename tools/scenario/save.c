/* Saving: every key is written out, so that the file outlives a change of defaults. */
#include "tools/scenario/scenario.h"

#include <errno.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/scenario/keys/field.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/rows.h"
#include "tools/scenario/trace/trace.h"
#include "tools/score/expect/expectation.h"

/* Opens the sections of a path that the previous path did not share. Returns the key's indent. */
static int write_sections(const char *path, const char *previous, FILE *file)
{
    int indent = 0;
    for (const char *part = path, *dot; (dot = strchr(part, '.')); part = dot + 1) {
        if (strncmp(path, previous, (size_t)(dot + 1 - path)) != 0)
            fprintf(file, "%*s%.*s:\n", indent, "", (int)(dot - part), part);
        indent += 2;
    }
    return indent;
}

void fl_scenario_write_value(const fl_scenario *scenario, const fl_key *key, int indent, FILE *file)
{
    const size_t count = fl_field_count(scenario, key);
    if (key->type == FL_KEY_ROWS && count) {
        for (size_t i = 0; i < count; i++) {
            fprintf(file, "\n%*s  - {", indent, "");
            key->rows->write(scenario, i, file);
            fputc('}', file);
        }
        return;
    }
    const bool is_list = fl_field_is_list(scenario, key);
    fputs(is_list ? " [" : " ", file);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", " : "", file);
        fl_key_write(key, fl_field_fetch(scenario, key, i), file);
    }
    fputs(is_list ? "]" : "", file);
}

static void write_scenario(const fl_scenario *scenario, FILE *file)
{
    fputs("# The scenario as fadelink " FL_VERSION " ran it, with every default filled in.\n",
          file);
    for (size_t i = 0; i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        const int indent = write_sections(key->path, i ? key[-1].path : "", file);
        fprintf(file, "%*s%s:", indent, "", fl_key_name(key));
        fl_scenario_write_value(scenario, key, indent, file);
        fputc('\n', file);
    }
}

/* Writes the event's trace or, if there is no event, the scenario. */
static bool write_file(const fl_scenario *scenario, const fl_event *event, const char *folder,
                       const char *name, fl_error *error)
{
    char *path = fl_alloc(strlen(folder) + strlen(name) + 2, 1);
    stpcpy(stpcpy(stpcpy(path, folder), "/"), name);
    FILE *file = fopen(path, "w");
    free(path);
    if (file && event)
        fl_trace_write(scenario, event, file);
    else if (file)
        write_scenario(scenario, file);
    const bool written = file && !ferror(file);
    if (file && fclose(file) == 0 && written)
        return true;
    return fl_fail(error, FL_RUN_BROKE, "cannot write %s/%s: %s", folder, name, strerror(errno));
}

/* A run that was stopped early may not have reached an expectation, which then could not load. */
static bool write_what_was_reached(const fl_scenario *scenario, const char *folder, fl_error *error)
{
    const fl_timing timing = fl_timing_of(scenario);
    fl_scenario reached = *scenario;
    reached.expect = fl_alloc(scenario->n_expect, sizeof(fl_expectation *));
    reached.n_expect = 0;
    for (size_t i = 0; i < scenario->n_expect; i++)
        if (fl_expectation_window(scenario->expect[i], &timing, &(fl_window){0}, &(fl_error){0}))
            reached.expect[reached.n_expect++] = scenario->expect[i];
    const bool written = write_file(&reached, NULL, folder, "scenario.yaml", error);
    free(reached.expect);
    return written;
}

bool fl_scenario_save(const fl_scenario *scenario, const char *folder, fl_error *error)
{
    for (size_t i = 0; i < scenario->n_timeline; i++) {
        const fl_event *event = scenario->timeline[i];
        if (event->trace &&
            !write_file(scenario, event, folder, fl_trace_saved_name(scenario, i).text, error))
            return false;
    }
    return write_what_was_reached(scenario, folder, error);
}
