/* fadelink report: a page for a stored run, or one that compares several. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "nodes/base/memory.h"
#include "tools/commands/command.h"
#include "tools/report/report.h"
#include "tools/score/value.h"

static bool read_time(const fl_arguments *arguments, const char *name, double *time_s,
                      fl_error *error)
{
    const char *text = fl_option_text(arguments, name);
    return !text || fl_quantity_parse(text, FL_UNIT_SECONDS, time_s, error) ||
           fl_fail_at(error, "--%s: ", name);
}

static char *path_in(const char *folder, const char *name)
{
    return fl_format("%s%s%s", folder, *folder && folder[strlen(folder) - 1] == '/' ? "" : "/",
                     name);
}

/* Only the whole of one run takes the name that the run itself gave its page. */
static char *page_path(const fl_arguments *arguments)
{
    const bool several = arguments->operand_count > 1;
    const bool part = fl_option_given(arguments, "from") || fl_option_given(arguments, "to");
    const char *name = several ? "comparison.html" : part ? "report-part.html" : "report.html";
    const char *out = fl_option_text(arguments, "out");
    if (!out)
        return several ? fl_copy_string(name) : path_in(arguments->operands[0], name);
    struct stat status;
    const bool is_folder =
        strcmp(out, "-") != 0 && stat(out, &status) == 0 && S_ISDIR(status.st_mode);
    return is_folder ? path_in(out, name) : fl_copy_string(out);
}

static bool report(const fl_arguments *arguments, fl_error *error)
{
    fl_report_request request = {arguments->operands, arguments->operand_count, 0,
                                 (double)INFINITY};
    if (!read_time(arguments, "from", &request.from_s, error) ||
        !read_time(arguments, "to", &request.to_s, error))
        return false;
    char *path = page_path(arguments);
    const bool written = fl_report_write(&request, path, error);
    if (written && strcmp(path, "-") != 0)
        printf("The report is %s\n", fl_plain_phrase(path).text);
    free(path);
    return written;
}

static const fl_option options[] = {
    {"out", "FILE", "the page, or - for stdout (default: DIR/report.html, or comparison.html)"},
    {"from", "TIME", "chart only the frames from this time, in more detail"},
    {"to", "TIME", "chart only the frames before this time"},
    {0},
};

const fl_command fl_report_command = {
    .name = "report",
    .summary = "make a web page of a run's results, or one that compares runs",
    .usage = "DIR... [OPTIONS]",
    .example = "fadelink report before after --out change.html",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .options = options,
    .run = report,
};
