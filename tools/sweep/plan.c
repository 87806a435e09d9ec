#include "tools/sweep/plan.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

#include "nodes/base/memory.h"
#include "tools/run/pool.h"
#include "tools/score/digest.h"

/* Scenarios stay in memory, safe from edits to their files, unless long traces make them outgrow
 * this. The rest are read again when their turn comes. */
static const size_t kept_bytes = 32 << 20;

/* The loader takes every override for a --set. */
static void blame_point(const fl_grid *grid, size_t point, char *const *varied, fl_error *error)
{
    for (size_t i = 0; i < grid->count; i++) {
        const fl_phrase place = fl_phrase_of("--set %s: ", varied[i]);
        const fl_error cause = *error;
        if (strncmp(cause.message, place.text, strlen(place.text)) == 0) {
            fl_fail(error, cause.status, "--vary%s", cause.message + strlen("--set"));
            return;
        }
    }
    if (point > 0)
        fl_fail_at(error, "with %s: ", fl_grid_phrase(grid, point).text);
}

/* A sweep judges no expectations, so their windows need not fit its durations. */
static fl_scenario *load(fl_plan *plan, const fl_grid *grid, size_t point, fl_error *error)
{
    const char **overrides = fl_alloc(plan->override_count + grid->count + 1, sizeof *overrides);
    memcpy(overrides, plan->overrides, plan->override_count * sizeof *overrides);
    size_t count = plan->override_count;
    char *varied[FL_MAX_AXES] = {NULL};
    for (size_t i = 0; i < grid->count; i++)
        overrides[count++] = varied[i] =
            fl_format("%s=%s", grid->axes[i].key, fl_grid_value(grid, point, i));
    overrides[count++] = "expect=[]";

    fl_scenario *scenario =
        fl_scenario_load_again(plan->path, overrides, count, &plan->warnings, error);
    if (!scenario)
        blame_point(grid, point, varied, error);
    for (size_t i = 0; i < grid->count; i++)
        free(varied[i]);
    free(overrides);
    return scenario;
}

/* It leaves out the controller's folder, since another host may keep the same files elsewhere. */
static uint64_t hash_of(fl_scenario *scenario)
{
    Fadelink__External *external = scenario->transmitter->external;
    char *folder = external->folder;
    external->folder = NULL;
    uint8_t *bytes = fl_alloc(fadelink__scenario__get_packed_size(scenario), 1);
    const uint64_t hash = XXH64(bytes, fadelink__scenario__pack(scenario, bytes), 0);
    external->folder = folder;
    free(bytes);
    return hash;
}

static bool check_clashes(const fl_plan *plan, const fl_grid *grid, fl_error *error)
{
    for (const fl_axis *axis = grid->axes; axis < grid->axes + grid->count; axis++)
        for (size_t i = 0, length = strlen(axis->key); i < plan->override_count; i++)
            if (strncmp(plan->overrides[i], axis->key, length) == 0 &&
                plan->overrides[i][length] == '=')
                return fl_fail(error, FL_BAD_INPUT, "%s is both set and varied; choose one",
                               axis->key);
    return true;
}

static void name_sweep(const fl_plan *plan, fl_sweep *sweep)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < plan->count; i++)
        hash = XXH64(NULL, 0, hash ^ plan->hashes[i]);
    const char *slash = strrchr(plan->path, '/');
    sweep->name = fl_plain_phrase(slash ? slash + 1 : plan->path);
    sweep->version = fl_phrase_of(FL_VERSION ", signal model %d", FL_SIGNAL_MODEL);
    sweep->scenario_hash = fl_phrase_of("%016" PRIx64, hash);
}

bool fl_plan_check(fl_plan *plan, fl_sweep *sweep, fl_error *error)
{
    plan->count = fl_grid_points(&sweep->grid);
    plan->scenarios = fl_alloc(plan->count, sizeof(fl_scenario *));
    plan->hashes = fl_alloc(plan->count, sizeof *plan->hashes);
    sweep->points = fl_alloc(plan->count, sizeof *sweep->points);
    if (!check_clashes(plan, &sweep->grid, error))
        return false;
    for (size_t i = 0, bytes = 0; i < plan->count; i++) {
        plan->scenarios[i] = load(plan, &sweep->grid, i, error);
        if (!plan->scenarios[i] || !fl_pool_admits(plan->scenarios[i], plan->allow_exec, error))
            return false;
        plan->hashes[i] = hash_of(plan->scenarios[i]);
        const bool ours = fl_shard_has(sweep->shard, i);
        bytes += ours ? fadelink__scenario__get_packed_size(plan->scenarios[i]) : 0;
        if (!ours || bytes > kept_bytes)
            fl_plan_release(plan, i);
    }
    name_sweep(plan, sweep);
    return true;
}

void fl_plan_free(fl_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        fl_plan_release(plan, i);
    free(plan->scenarios);
    free(plan->hashes);
}

const fl_scenario *fl_plan_scenario(fl_plan *plan, const fl_grid *grid, size_t point,
                                    fl_error *error)
{
    if (plan->scenarios[point])
        return plan->scenarios[point];
    plan->scenarios[point] = load(plan, grid, point, error);
    if (!plan->scenarios[point] || hash_of(plan->scenarios[point]) == plan->hashes[point])
        return plan->scenarios[point];
    fl_plan_release(plan, point);
    fl_fail(
        error, FL_RUN_BROKE,
        "%s or a trace changed during the sweep; put it back, and run the sweep again to resume",
        plan->path);
    return NULL;
}

void fl_plan_release(fl_plan *plan, size_t point)
{
    fl_scenario_free(plan->scenarios[point]);
    plan->scenarios[point] = NULL;
}
