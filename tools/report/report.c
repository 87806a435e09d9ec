#include "tools/report/report.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/report/html.h"
#include "tools/report/lists.h"
#include "tools/report/series.h"
#include "tools/report/stored_summary.h"
#include "tools/score/value.h"

enum {
    MAX_SCENARIO_BYTES = 64 * 1024,
};

extern fl_page_file fl_page_report_html, fl_page_report_css, fl_page_run_js, fl_page_overview_js,
    fl_page_plot_js, fl_page_curves_js, fl_page_lanes_js, fl_page_panels_js, fl_page_timeline_js,
    fl_page_details_js, fl_page_report_js;

static const fl_html_parts parts = {
    .body = fl_page_report_html,
    .styles = (const unsigned char *const[]){fl_page_report_css, NULL},
    .scripts = (const unsigned char *const[]){fl_page_run_js, fl_page_overview_js, fl_page_plot_js,
                                              fl_page_curves_js, fl_page_lanes_js,
                                              fl_page_panels_js, fl_page_timeline_js,
                                              fl_page_details_js, fl_page_report_js, NULL},
};

/* The folder's absolute path, so that "." has a name too. */
static char *full_path(const char *folder)
{
    char *path = realpath(folder, NULL);
    return path ? path : fl_copy_string(folder);
}

/* The last so many parts of a path. */
static const char *tail_of(const char *path, size_t count)
{
    const char *tail = path + strlen(path);
    while (tail > path && (tail[-1] != '/' || --count))
        tail--;
    return tail;
}

/* The shortest end of a folder's path that tells it from the others. The rest stays out of a page
 * that people pass on. */
static fl_phrase name_of(const fl_report_request *request, size_t index)
{
    char *path = full_path(request->folders[index]);
    size_t count = 1;
    for (size_t i = 0; i < request->folder_count; i++) {
        char *other = full_path(request->folders[i]);
        while (strcmp(path, other) != 0 && strcmp(tail_of(path, count), tail_of(other, count)) == 0)
            count++;
        free(other);
    }
    const fl_phrase name = fl_plain_phrase(tail_of(path, count));
    free(path);
    return name;
}

/* Null if the run never got as far as saving it. An editor may have left it in another encoding. */
static json_t *scenario_json(const char *folder)
{
    char *path = fl_format("%s/scenario.yaml", folder);
    FILE *file = fopen(path, "re");
    free(path);
    if (!file)
        return json_null();
    char *text = fl_alloc(MAX_SCENARIO_BYTES, 1);
    size_t length = fread(text, 1, MAX_SCENARIO_BYTES, file);
    const bool cut = fgetc(file) != EOF;
    fclose(file);
    while (cut && length && text[length - 1] != '\n')
        length--;
    json_t *json = json_stringn(text, length);
    for (size_t i = 0; !json && i < length; i++)
        if (text[i] & 0x80)
            text[i] = '?';
    json = json_pack("{s:o, s:b}", "text", json ? json : json_stringn(text, length), "cut", cut);
    free(text);
    return json;
}

/* A millionth of a frame allows for the rounding of a time that names a frame's start. */
static double first_frame_from(double time_s, double frame_s)
{
    return fmax(ceil(time_s / frame_s - 1e-6), 0);
}

/* The rows reach the disk before the summary that counts them. */
static bool check_count(const fl_stored_run *run, const json_t *summary, uint64_t rows,
                        fl_error *error)
{
    const uint64_t frames = (uint64_t)json_integer_value(json_object_get(summary, "frames"));
    if (run->complete ? rows != frames : rows < frames) {
        fl_fail(error, FL_BAD_INPUT, "it has %s where summary.json counts %" PRIu64,
                fl_count_phrase((double)rows, "frame").text, frames);
        return fl_fail_damaged(run->folder, "frames.csv", 0, error);
    }
    const bool whole = run->shown.first == 0 && isinf(run->shown.end);
    return whole || run->shown.first < fmin(run->shown.end, (double)rows) ||
           fl_fail(error, FL_BAD_INPUT, "no frame of %s starts between --from and --to",
                   run->folder);
}

static bool put(json_t *data, const char *key, json_t *value)
{
    return json_object_set_new(data, key, value) == 0;
}

static bool read_run(const fl_report_request *request, size_t index, json_t *data, fl_error *error)
{
    const char *folder = request->folders[index];
    json_t *summary = fl_stored_summary_read(folder, error);
    if (!put(data, "summary", summary))
        return false;
    put(data, "name", json_string(name_of(request, index).text));
    put(data, "figures", fl_stored_summary_figures(summary));
    put(data, "scenario", scenario_json(folder));

    const double frame_s = json_number_value(json_object_get(summary, "frame_s"));
    const fl_stored_run run = {
        .folder = folder,
        .shown = {first_frame_from(request->from_s, frame_s),
                  first_frame_from(request->to_s, frame_s)},
        .complete = json_is_true(json_object_get(summary, "complete")),
    };
    uint64_t rows;
    return put(data, "series", fl_series_read(&run, &rows, error)) &&
           check_count(&run, summary, rows, error) &&
           put(data, "events", fl_event_list_read(&run, error)) &&
           put(data, "constellations", fl_constellation_list_read(&run, error));
}

bool fl_report_write(const fl_report_request *request, const char *path, fl_error *error)
{
    fl_phrase title = name_of(request, 0);
    if (request->folder_count > 1)
        title = fl_count_phrase((double)request->folder_count, "run");
    fl_html *html = fl_html_create(&parts, fl_phrase_of("%s - fadelink", title.text).text);
    bool done = true;
    for (size_t i = 0; done && i < request->folder_count; i++) {
        json_t *data = json_object();
        done = read_run(request, i, data, error);
        if (done)
            fl_html_add_data(html, data);
        json_decref(data);
    }
    done = done && fl_html_save(html, path, error);
    fl_html_destroy(html);
    return done;
}

bool fl_report_write_in(const char *folder, fl_error *error)
{
    char *path = fl_format("%s/report.html", folder);
    const bool done =
        fl_report_write(&(fl_report_request){&folder, 1, 0, (double)INFINITY}, path, error);
    free(path);
    return done;
}
