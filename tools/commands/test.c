/* fadelink test: scenarios as a regression suite. */
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/commands/options/scenario.h"
#include "tools/score/out/files.h"
#include "tools/suite/find.h"
#include "tools/suite/junit.h"

static char **find_scenarios(const fl_arguments *arguments, fl_error *error)
{
    static const char *const usual = "scenarios";
    if (arguments->operand_count)
        return fl_find_scenarios(arguments->operands, arguments->operand_count, error);
    if (access(usual, F_OK) == 0)
        return fl_find_scenarios(&usual, 1, error);
    fl_fail(error, FL_BAD_INPUT, "there is no folder '%s' here; name the files or folders to test",
            usual);
    return NULL;
}

static bool run_suite(char *const *paths, const fl_suite_options *options, const char *junit_path,
                      fl_error *error)
{
    FILE *junit = junit_path ? fl_junit_open(junit_path, error) : NULL;
    if (junit_path && !junit)
        return false;
    fl_suite suite;
    const bool passed = fl_suite_run(&suite, paths, options, error);
    const bool written = !junit || fl_junit_write(junit, junit_path, &suite, error);
    fl_suite_free(&suite);
    return passed && written;
}

static bool test(const fl_arguments *arguments, fl_error *error)
{
    uint64_t seed = 0, seeds = 1;
    fl_suite_options options = {.first_seed = fl_option_given(arguments, "seed") ? &seed : NULL};
    if (!fl_option_integer(arguments, "seed", 0, UINT64_MAX, &seed, error) ||
        !fl_option_integer(arguments, "seeds", 1, FL_MAX_SEEDS, &seeds, error) ||
        !fl_jobs_from_arguments(arguments, &options.jobs, error))
        return false;
    char **paths = find_scenarios(arguments, error);
    if (!paths)
        return false;
    const char **overrides = fl_option_texts(arguments, "set", &options.override_count);
    options.overrides = overrides;
    options.seeds = seeds;
    options.allow_exec = fl_option_given(arguments, "allow-exec");
    const bool passed = run_suite(paths, &options, fl_option_text(arguments, "junit"), error);
    free(overrides);
    fl_free_list(paths);
    return passed;
}

static const fl_option options[] = {
    {"junit", "FILE", "also write the results as JUnit XML"},
    {"seeds", "N", "run each scenario on N seeds, counting up from its own"},
    FL_SCENARIO_OPTIONS,
    FL_ALLOW_EXEC_OPTION,
    FL_JOBS_OPTION,
    {0},
};

const fl_command fl_test_command = {
    .name = "test",
    .summary = "run files and folders of scenarios as a regression suite",
    .usage = "[PATH...] [OPTIONS]",
    .example = "fadelink test scenarios --seeds 10 --junit results.xml",
    .max_operands = SIZE_MAX,
    .options = options,
    .run = test,
};
