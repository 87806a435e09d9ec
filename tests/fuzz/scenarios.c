#include "tests/fuzz/scenarios.h"

#include <stdlib.h>
#include <unistd.h>

#include "nodes/wire/protocol.h"

fl_scenario *fuzz_load(const char *text)
{
    fl_error error = {0};
    fuzz_write_text("good.yaml", text);
    fl_scenario *scenario = fl_scenario_load("good.yaml", NULL, 0, &error);
    REQUIRE_DONE(scenario != NULL, &error);
    return scenario;
}

/* Saving gives the traces new names. */
static uint64_t hash_but_for_names(fl_scenario *scenario)
{
    for (size_t i = 0; i < scenario->n_timeline; i++)
        if (scenario->timeline[i]->trace)
            scenario->timeline[i]->trace->file[0] = '\0';
    return fl_scenario_hash(scenario);
}

void fuzz_require_replay(fl_scenario *scenario)
{
    fl_error error = {0};
    REQUIRE_DONE(fl_scenario_save(scenario, ".", &error), &error);
    fl_scenario *again = fl_scenario_load("scenario.yaml", NULL, 0, &error);
    REQUIRE_DONE(again != NULL, &error);
    REQUIRE(hash_but_for_names(again) == hash_but_for_names(scenario));
    unlink("scenario.yaml");
    fl_scenario_free(again);
    fl_scenario_free(scenario);
}

void fuzz_try_loading(const char *override)
{
    fl_error error = {0};
    fl_scenario *scenario = fl_scenario_load("input.yaml", &override, override != NULL, &error);
    if (scenario)
        fuzz_require_replay(scenario);
    else
        fuzz_require_refusal(&error, FL_BAD_INPUT);
}
