#include "tools/commands/options/scenario.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <uv.h>

#include "control/directory.h"
#include "nodes/base/memory.h"
#include "tools/payload/file_pair.h"
#include "tools/run/pool.h"
#include "tools/scenario/exec.h"
#include "tools/scenario/supplied.h"

bool fl_overrides_from_arguments(const fl_arguments *arguments, fl_overrides *overrides,
                                 fl_error *error)
{
    overrides->texts = fl_option_texts(arguments, "set", &overrides->count);
    uint64_t seed = 0;
    if (!fl_option_integer(arguments, "seed", 0, UINT64_MAX, &seed, error))
        return false;
    snprintf(overrides->seed, sizeof overrides->seed, "seed=%" PRIu64, seed);
    if (fl_option_given(arguments, "seed"))
        overrides->texts[overrides->count++] = overrides->seed;
    return true;
}

fl_scenario *fl_scenario_from_arguments(const fl_arguments *arguments, const char *path,
                                        fl_error *error)
{
    fl_overrides overrides;
    fl_scenario *scenario = fl_overrides_from_arguments(arguments, &overrides, error)
                                ? fl_scenario_load(path, overrides.texts, overrides.count, error)
                                : NULL;
    free(overrides.texts);
    return scenario;
}

fl_scenario *fl_scenario_to_run(const fl_arguments *arguments, const char *path, fl_error *error)
{
    fl_scenario *scenario = fl_scenario_from_arguments(arguments, path, error);
    if (!scenario || fl_permit_command(scenario, fl_option_given(arguments, "allow-exec"), error))
        return scenario;
    fl_fail_at(error, "%s: ", path);
    fl_scenario_free(scenario);
    return NULL;
}

bool fl_check_scenario_spared(const fl_arguments *arguments, const char *option, fl_error *error)
{
    const char *output = fl_option_text(arguments, option);
    char *path = output && arguments->operand_count
                     ? fl_scenario_locate(arguments->operands[0], &(fl_error){0})
                     : NULL;
    struct stat status;
    const bool clash =
        path && fl_same_file(path, output) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    free(path);
    return !clash ||
           fl_fail(error, FL_BAD_INPUT,
                   "--%s %s is the scenario, and would overwrite it; name another", option, output);
}

bool fl_jobs_from_arguments(const fl_arguments *arguments, size_t *jobs, fl_error *error)
{
    uint64_t count = uv_available_parallelism();
    const bool valid = fl_option_integer(arguments, "jobs", 1, FL_MAX_JOBS, &count, error);
    *jobs = count;
    return valid;
}

bool fl_check_separable(const fl_scenario *scenario, fl_error *error)
{
    return scenario->receiver->sync != FL_SYNC(IDEAL) ||
           fl_fail(error, FL_BAD_INPUT,
                   "'sync: ideal' tells the receiver the channel's gain, so it runs in one process "
                   "only; use plain 'fadelink run', or another sync");
}

bool fl_name_from_arguments(const fl_arguments *arguments, fl_phrase *name, fl_error *error)
{
    const char *given = fl_option_text(arguments, "name"), *path = arguments->operands[0];
    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(file, '.');
    const int stem = dot && dot > file ? (int)(dot - file) : (int)strlen(file);
    *name = fl_plain_phrase(
        given
            ? given
            : fl_phrase_of("%.*s", stem < FL_MAX_NAME_BYTES ? stem : FL_MAX_NAME_BYTES, file).text);
    return strlen(name->text) <= FL_MAX_NAME_BYTES ||
           fl_fail(error, FL_BAD_INPUT, "--name takes at most %d bytes", FL_MAX_NAME_BYTES);
}
