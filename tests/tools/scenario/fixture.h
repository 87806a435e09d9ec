/* Scenarios and traces written into a temporary folder, for the loader's tests. */
#pragma once

#include "tests/support/check.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/scenario/scenario.h"

/* The tests work inside the folder, whose name has a space and a letter beyond ASCII. */
static inline int enter_folder(void **state)
{
    static char folder[512];
    snprintf(folder, sizeof folder, "%s/fadelink \u00e9 XXXXXX",
             getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    *state = folder;
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static inline int remove_folder(void **state)
{
    DIR *folder = opendir(*state);
    if (!folder)
        return -1;
    for (const struct dirent *entry; (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    return rmdir(*state);
}

static inline void write_text(const char *name, const char *text)
{
    FILE *file = fopen(name, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

/* The override may be NULL. */
static inline fl_scenario *load(const char *text, const char *override)
{
    write_text("s.yaml", text);
    fl_error error;
    fl_scenario *scenario = fl_scenario_load("s.yaml", &override, override != NULL, &error);
    if (!scenario)
        fail_msg("%s\n%s", text, error.message);
    return scenario;
}

static inline void assert_refused(const char *text, const char *override, const char *message)
{
    write_text("s.yaml", text);
    fl_error error = {0};
    if (fl_scenario_load("s.yaml", &override, override != NULL, &error) ||
        !strstr(error.message, message))
        fail_msg("%s\nexpected: %s\ngot: %s", text, message, error.message);
    assert_int_equal(error.status, FL_BAD_INPUT);
}

/* Compares what the nodes would be sent, but for the names of trace files. Frees both. */
static inline void assert_same_run(fl_scenario *first, fl_scenario *second)
{
    fl_scenario *both[] = {first, second};
    uint8_t *packed[2];
    size_t sizes[2];
    for (size_t i = 0; i < 2; i++) {
        for (size_t k = 0; k < both[i]->n_timeline; k++)
            if (both[i]->timeline[k]->trace)
                both[i]->timeline[k]->trace->file[0] = '\0';
        packed[i] = fl_alloc(fadelink__scenario__get_packed_size(both[i]), 1);
        sizes[i] = fadelink__scenario__pack(both[i], packed[i]);
        fl_scenario_free(both[i]);
    }
    assert_int_equal(sizes[0], sizes[1]);
    assert_memory_equal(packed[0], packed[1], sizes[0]);
    free(packed[0]);
    free(packed[1]);
}
