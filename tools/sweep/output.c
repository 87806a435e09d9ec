#include "tools/sweep/output.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "nodes/base/memory.h"
#include "tools/report/html.h"
#include "tools/score/out/files.h"
#include "tools/sweep/table.h"

#define TABLE_FILE "sweep.csv"
#define PAGE_FILE "sweep.html"

extern fl_page_file fl_page_sweep_html, fl_page_sweep_css, fl_page_chart_js, fl_page_sweep_js;

/* Fails if a file of this name is there, but lacks the mark of a sweep's. */
static bool look_for(const fl_folder *folder, const char *name, const char *mark, bool *found,
                     fl_error *error)
{
    char *path = fl_format("%s/%s", fl_folder_path(folder), name);
    struct stat status;
    *found = lstat(path, &status) == 0;
    const bool clear = !*found || fl_file_is_marked(AT_FDCWD, path, mark) ||
                       fl_fail(error, FL_BAD_INPUT,
                               "--out would replace %s, which no sweep wrote; move that file, or "
                               "name another folder",
                               path);
    free(path);
    return clear;
}

static bool check_same(const fl_sweep *sweep, const fl_sweep *earlier, const char *path,
                       fl_error *error)
{
    const char *difference = fl_sweep_difference(sweep, earlier);
    if (difference)
        return fl_fail(
            error, FL_BAD_INPUT,
            "%s holds a sweep with %s; name another folder, or discard it with --restart", path,
            difference);
    return (sweep->shard.number == earlier->shard.number &&
            sweep->shard.count == earlier->shard.count) ||
           fl_fail(error, FL_BAD_INPUT,
                   "%s holds shard %zu/%zu, not %zu/%zu; give each shard a folder of its own", path,
                   earlier->shard.number, earlier->shard.count, sweep->shard.number,
                   sweep->shard.count);
}

static bool resume(fl_sweep *sweep, const char *path, fl_error *error)
{
    fl_sweep earlier = {0};
    const bool same =
        fl_sweep_read(&earlier, path, error) && check_same(sweep, &earlier, path, error);
    for (size_t i = fl_grid_points(&sweep->grid); same && i-- > 0;)
        if (!sweep->points[i].done)
            sweep->points[i] = earlier.points[i];
    fl_sweep_free(&earlier);
    return same;
}

static bool take_over(fl_folder *folder, fl_sweep *sweep, bool restart, fl_error *error)
{
    bool found;
    if (!look_for(folder, TABLE_FILE, FL_SWEEP_CSV_MARK, &found, error) ||
        !look_for(folder, PAGE_FILE, FL_PAGE_MARK, &found, error) ||
        !look_for(folder, FL_SWEEP_FILE, "{\"generator\":\"fadelink\"", &found, error))
        return false;
    if (found && !restart)
        return resume(sweep, fl_folder_path(folder), error);
    /* The old table must not pass for this sweep's, if this one is killed. */
    fl_folder_remove(folder, TABLE_FILE);
    fl_folder_remove(folder, PAGE_FILE);
    return fl_sweep_save(sweep, folder, error);
}

fl_folder *fl_sweep_folder_open(const char *path, fl_sweep *sweep, bool restart, fl_error *error)
{
    fl_folder *folder = fl_folder_claim(path, error);
    if (!folder || take_over(folder, sweep, restart, error))
        return folder;
    fl_folder_close(folder);
    return NULL;
}

/* Each point is an item of the page's data: its values as they were typed, and its row. */
static void add_point(fl_html *html, const fl_sweep *sweep, size_t point)
{
    json_t *values = json_object();
    for (size_t i = 0; i < sweep->grid.count; i++)
        json_object_set_new(values, sweep->grid.axes[i].key,
                            json_string(fl_grid_value(&sweep->grid, point, i)));
    json_t *data = json_pack("{so so}", "values", values, "row", fl_sweep_row(sweep, point));
    fl_html_add_data(html, data);
    json_decref(data);
}

static bool write_page(const fl_sweep *sweep, const fl_folder *folder, fl_error *error)
{
    const fl_html_parts parts = {
        .body = fl_page_sweep_html,
        .styles = (const unsigned char *const[]){fl_page_sweep_css, NULL},
        .scripts = (const unsigned char *const[]){fl_page_chart_js, fl_page_sweep_js, NULL},
    };
    fl_html *html = fl_html_create(&parts, fl_phrase_of("Sweep of %s", sweep->name.text).text);
    json_t *heading =
        json_pack("{ss ss sI sI sI s[II]}", "name", sweep->name.text, "version",
                  sweep->version.text, "errors", (json_int_t)sweep->rule.errors, "frames",
                  (json_int_t)sweep->rule.frames, "points", (json_int_t)fl_sweep_points(sweep),
                  "shard", (json_int_t)sweep->shard.number, (json_int_t)sweep->shard.count);
    fl_html_add_data(html, heading);
    json_decref(heading);
    for (size_t i = 0, count = fl_grid_points(&sweep->grid); i < count; i++)
        if (sweep->points[i].done)
            add_point(html, sweep, i);
    char *path = fl_format("%s/" PAGE_FILE, fl_folder_path(folder));
    const bool saved = fl_html_save(html, path, error);
    free(path);
    fl_html_destroy(html);
    return saved;
}

static bool write_files(const fl_sweep *sweep, fl_folder *folder, fl_error *error)
{
    char *csv = fl_sweep_csv(sweep);
    const bool saved = fl_sweep_save(sweep, folder, error) &&
                       fl_folder_replace(folder, TABLE_FILE, csv, error) &&
                       write_page(sweep, folder, error);
    free(csv);
    return saved;
}

bool fl_sweep_publish(const fl_sweep *sweep, fl_folder *folder, fl_error *error)
{
    const bool saved = !folder || write_files(sweep, folder, error);
    fl_sweep_print(sweep, stdout);
    if (folder && saved)
        printf("\nThe results are in %s: " TABLE_FILE " and " PAGE_FILE "\n",
               fl_plain_phrase(fl_folder_path(folder)).text);
    return saved;
}
