#include "tools/commands/scenario_options.h"

#include <inttypes.h>
#include <string.h>

#include "nodes/base/memory.h"

fl_scenario *fl_scenario_from_arguments(const fl_arguments *arguments, const char *path,
                                        fl_error *error)
{
    uint64_t seed = 0;
    if (!fl_option_integer(arguments, "seed", 0, UINT64_MAX, &seed, error))
        return NULL;
    char seed_override[32];
    snprintf(seed_override, sizeof seed_override, "seed=%" PRIu64, seed);

    const char **overrides = fl_alloc(arguments->option_count, sizeof *overrides);
    size_t count = 0;
    for (size_t i = 0; i < arguments->option_count; i++)
        if (strcmp(arguments->options[i].name, "set") == 0)
            overrides[count++] = arguments->options[i].value;
    if (fl_option_given(arguments, "seed"))
        overrides[count++] = seed_override;

    fl_scenario *scenario = fl_scenario_load(path, overrides, count, error);
    free(overrides);
    return scenario;
}

bool fl_check_separable(const fl_scenario *scenario, fl_error *error)
{
    return scenario->receiver->sync != FL_SYNC(IDEAL) ||
           fl_fail(error, FL_BAD_INPUT,
                   "'sync: ideal' tells the receiver the channel's gain, so it runs in one process "
                   "only; use plain 'fadelink run', or another sync");
}
