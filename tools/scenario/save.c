/* Saving: every key is written out, so that the file outlives a change of defaults. */
#include "tools/scenario/scenario.h"

#include <errno.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/scenario/field.h"
#include "tools/scenario/keys.h"
#include "tools/scenario/rows.h"
#include "tools/scenario/trace/trace.h"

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

static void write_value(const fl_scenario *scenario, const fl_key *key, int indent, FILE *file)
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
        write_value(scenario, key, indent, file);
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

bool fl_scenario_save(const fl_scenario *scenario, const char *folder, fl_error *error)
{
    for (size_t i = 0; i < scenario->n_timeline; i++) {
        const fl_event *event = scenario->timeline[i];
        if (event->trace &&
            !write_file(scenario, event, folder, fl_trace_saved_name(scenario, i).text, error))
            return false;
    }
    return write_file(scenario, NULL, folder, "scenario.yaml", error);
}
