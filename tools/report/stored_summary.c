#include "tools/report/stored_summary.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "nodes/base/memory.h"
#include "tools/report/rows.h"
#include "tools/score/expect/expectation.h"
#include "tools/score/summary/summary.h"

static json_t *value_text(fl_value_kind kind, const json_t *value)
{
    if (json_is_string(value))
        return json_string(fl_plain_phrase(json_string_value(value)).text);
    if (json_is_boolean(value))
        return json_string(json_is_true(value) ? "yes" : "no");
    /* A double would round a seed. */
    if (json_is_integer(value))
        return json_sprintf("%" JSON_INTEGER_FORMAT, json_integer_value(value));
    const double number = json_is_real(value) ? json_real_value(value) : (double)NAN;
    return json_string(
        fl_value_phrase(kind == FL_VALUE_MODE ? FL_VALUE_NUMBER : kind, number).text);
}

json_t *fl_stored_summary_figures(json_t *summary)
{
    json_t *figures = json_object(), *value;
    const char *key;
    json_object_foreach(summary, key, value)
    {
        if (json_is_object(value) || json_is_array(value))
            continue;
        const fl_figure *known = fl_figure_named(key);
        const bool minor =
            known && known->listing == FL_LISTED_IF_ANY && json_number_value(value) == 0;
        json_object_set_new(figures, key,
                            json_pack("{s:o, s:s, s:b}", "text",
                                      value_text(known ? known->kind : FL_VALUE_NUMBER, value),
                                      "help", known ? known->help : "", "minor", minor));
    }
    return figures;
}

static bool word_expectation(json_t *expectation, json_error_t *fault)
{
    const char *that, *outcome;
    double from_s;
    json_t *measured;
    if (json_unpack_ex(expectation, fault, 0, "{s:s, s:s, s:F, s:o}", "that", &that, "outcome",
                       &outcome, "from_s", &from_s, "measured", &measured) != 0)
        return false;
    fl_comparison comparison;
    fl_error unknown; /* A later version may have more quantities. */
    const bool known = fl_comparison_parse(that, &comparison, &unknown);
    json_object_set_new(expectation, "measured_text",
                        value_text(known ? comparison.kind : FL_VALUE_NUMBER, measured));
    return true;
}

static bool check_keys(json_t *summary, fl_error *error)
{
    json_error_t fault;
    int flag;
    json_int_t frames;
    double frame_s;
    json_t *expectations;
    bool sound =
        json_unpack_ex(summary, &fault, 0, "{s:b, s:b, s:I, s:F, s:[], s:{}, s:{}, s:[]}",
                       "complete", &flag, "passed", &flag, "frames", &frames, "frame_s", &frame_s,
                       "ladder", "needed_snr_db", "mode_share", "expectations") == 0;
    expectations = json_object_get(summary, "expectations");
    for (size_t i = 0; sound && i < json_array_size(expectations); i++)
        sound = word_expectation(json_array_get(expectations, i), &fault);
    if (!sound)
        return fl_fail(error, FL_BAD_INPUT, "%s", fl_plain_phrase(fault.text).text);
    return (frames >= 0 && frame_s > 0) ||
           fl_fail(error, FL_BAD_INPUT, "frames or frame_s is out of range");
}

static bool check_summary(json_t *summary, const char *folder, fl_error *error)
{
    const char *generator;
    json_int_t format;
    if (json_unpack(summary, "{s:s, s:I}", "generator", &generator, "format", &format) != 0 ||
        strcmp(generator, "fadelink") != 0)
        return fl_fail(error, FL_BAD_INPUT, "%s/summary.json is not the summary of a fadelink run",
                       folder);
    if (format > FL_RESULTS_FORMAT)
        return fl_fail(error, FL_BAD_INPUT,
                       "%s holds results of format %" JSON_INTEGER_FORMAT
                       ", and fadelink " FL_VERSION " reads format %d; use a newer fadelink",
                       folder, format, FL_RESULTS_FORMAT);
    return check_keys(summary, error) || fl_fail_damaged(folder, "summary.json", 0, error);
}

static void explain_absence(const char *folder, int cause, fl_error *error)
{
    struct stat status;
    if (cause != ENOENT && cause != ENOTDIR)
        fl_fail(error, FL_BAD_INPUT, "cannot read %s/summary.json: %s", folder, strerror(cause));
    else
        fl_fail(error, FL_BAD_INPUT, "%s %s; name a folder that 'fadelink run --out' wrote", folder,
                stat(folder, &status) != 0 ? "does not exist"
                : cause == ENOTDIR         ? "is not a folder"
                                           : "has no summary.json");
}

json_t *fl_stored_summary_read(const char *folder, fl_error *error)
{
    char *path = fl_format("%s/summary.json", folder);
    FILE *file = fopen(path, "re");
    if (!file)
        explain_absence(folder, errno, error);
    free(path);
    if (!file)
        return NULL;
    json_error_t fault;
    json_t *summary = json_loadf(file, 0, &fault);
    fclose(file);
    if (!summary) {
        fl_fail(error, FL_BAD_INPUT, "%s", fl_plain_phrase(fault.text).text);
        fl_fail_damaged(folder, "summary.json", fault.line > 0 ? (uint64_t)fault.line : 0, error);
    } else if (!check_summary(summary, folder, error)) {
        json_decref(summary);
        return NULL;
    }
    return summary;
}
