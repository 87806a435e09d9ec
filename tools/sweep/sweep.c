#include "tools/sweep/sweep.h"

#include <errno.h>
#include <string.h>

#include "nodes/base/memory.h"

enum {
    FORMAT = 1,
};

void fl_sweep_free(fl_sweep *sweep)
{
    fl_grid_free(&sweep->grid);
    free(sweep->points);
}

size_t fl_sweep_points(const fl_sweep *sweep)
{
    size_t count = 0;
    for (size_t i = fl_grid_points(&sweep->grid); i-- > 0;)
        count += fl_shard_has(sweep->shard, i);
    return count;
}

size_t fl_sweep_points_done(const fl_sweep *sweep)
{
    size_t count = 0;
    for (size_t i = fl_grid_points(&sweep->grid); i-- > 0;)
        count += sweep->points[i].done;
    return count;
}

static json_t *grid_json(const fl_grid *grid)
{
    json_t *json = json_object();
    for (const fl_axis *axis = grid->axes; axis < grid->axes + grid->count; axis++) {
        json_t *values = json_array();
        for (size_t i = 0; i < axis->count; i++)
            json_array_append_new(values, json_string(axis->values[i]));
        json_object_set_new(json, axis->key, values);
    }
    return json;
}

static bool is_same_axis(const fl_axis *a, const fl_axis *b)
{
    bool same = strcmp(a->key, b->key) == 0 && a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = strcmp(a->values[i], b->values[i]) == 0;
    return same;
}

const char *fl_sweep_difference(const fl_sweep *a, const fl_sweep *b)
{
    if (strcmp(a->version.text, b->version.text) != 0)
        return "another version of fadelink";
    bool same_grid = a->grid.count == b->grid.count;
    for (size_t i = 0; same_grid && i < a->grid.count; i++)
        same_grid = is_same_axis(&a->grid.axes[i], &b->grid.axes[i]);
    if (!same_grid)
        return "other --vary keys or values";
    if (a->rule.errors != b->rule.errors || a->rule.frames != b->rule.frames)
        return "another --errors or --frames";
    if (strcmp(a->scenario_hash.text, b->scenario_hash.text) != 0)
        return "another scenario, trace, --set or --seed";
    return NULL;
}

bool fl_sweep_save(const fl_sweep *sweep, fl_folder *folder, fl_error *error)
{
    json_t *points = json_array();
    for (size_t i = 0, count = fl_grid_points(&sweep->grid); i < count; i++)
        if (sweep->points[i].runs)
            json_array_append_new(
                points, json_pack("[I o]", (json_int_t)i, fl_point_json(&sweep->points[i])));
    json_t *json = json_pack(
        "{ss si ss ss ss so sI sI s[II] so}", "generator", "fadelink", "format", FORMAT, "version",
        sweep->version.text, "name", sweep->name.text, "scenario_hash", sweep->scenario_hash.text,
        "vary", grid_json(&sweep->grid), "errors", (json_int_t)sweep->rule.errors, "frames",
        (json_int_t)sweep->rule.frames, "shard", (json_int_t)sweep->shard.number,
        (json_int_t)sweep->shard.count, "points", points);
    char *text = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(17));
    if (!text)
        fl_out_of_memory();
    const bool saved = fl_folder_replace(folder, FL_SWEEP_FILE, text, error);
    free(text);
    json_decref(json);
    return saved;
}

static bool read_grid(fl_grid *grid, json_t *json)
{
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at)) {
        if (grid->count == FL_MAX_AXES)
            return false;
        fl_axis *axis = &grid->axes[grid->count++];
        axis->key = fl_copy_string(json_object_iter_key(at));
        const json_t *values = json_object_iter_value(at);
        while (json_is_string(json_array_get(values, axis->count)))
            fl_axis_append(axis, json_string_value(json_array_get(values, axis->count)));
        if (!axis->count || fl_grid_points(grid) > FL_MAX_POINTS)
            return false;
    }
    return grid->count > 0;
}

static bool read_points(fl_sweep *sweep, const json_t *points)
{
    const size_t count = fl_grid_points(&sweep->grid);
    sweep->points = fl_alloc(count, sizeof *sweep->points);
    for (size_t i = 0; i < json_array_size(points); i++) {
        json_int_t index;
        json_t *point;
        if (json_unpack(json_array_get(points, i), "[I o]", &index, &point) != 0 ||
            (size_t)index >= count || !fl_shard_has(sweep->shard, (size_t)index) ||
            !fl_point_read(&sweep->points[index], point))
            return false;
    }
    return json_is_array(points);
}

static bool read_json(fl_sweep *sweep, json_t *json)
{
    const char *version, *name, *hash;
    json_int_t errors, frames, number, count;
    json_t *grid, *points;
    if (json_unpack(json, "{ss ss ss so sI sI s[II] so}", "version", &version, "name", &name,
                    "scenario_hash", &hash, "vary", &grid, "errors", &errors, "frames", &frames,
                    "shard", &number, &count, "points", &points) != 0)
        return false;
    sweep->version = fl_plain_phrase(version);
    sweep->name = fl_plain_phrase(name);
    sweep->scenario_hash = fl_plain_phrase(hash);
    sweep->rule = (fl_stop_rule){(uint64_t)errors, (uint64_t)frames};
    sweep->shard = (fl_shard){(size_t)number, (size_t)count};
    return number >= 1 && number <= count && count <= FL_MAX_SHARDS &&
           read_grid(&sweep->grid, grid) && read_points(sweep, points);
}

static bool read_file(fl_sweep *sweep, const char *path, FILE *file, fl_error *error)
{
    json_t *json = json_loadf(file, 0, NULL);
    const json_int_t format = json_integer_value(json_object_get(json, "format"));
    const bool whole = format == FORMAT && read_json(sweep, json);
    json_decref(json);
    if (format > FORMAT)
        return fl_fail(error, FL_BAD_INPUT,
                       "%s has format %lld, from a newer fadelink; this one reads format %d", path,
                       format, FORMAT);
    return whole ||
           fl_fail(error, FL_BAD_INPUT, "%s is damaged; run that sweep again with --restart", path);
}

bool fl_sweep_read(fl_sweep *sweep, const char *folder, fl_error *error)
{
    char *path = fl_format("%s/" FL_SWEEP_FILE, folder);
    FILE *file = fopen(path, "r");
    const bool whole = file ? read_file(sweep, path, file, error)
                            : fl_fail(error, FL_BAD_INPUT, "%s holds no sweep: cannot read %s: %s",
                                      folder, FL_SWEEP_FILE, strerror(errno));
    if (file)
        fclose(file);
    free(path);
    return whole;
}
