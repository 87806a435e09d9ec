#include "tools/suite/junit.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/score/out/files.h"

FILE *fl_junit_open(const char *path, fl_error *error)
{
    char opening[2];
    if (fl_read_opening(AT_FDCWD, path, opening, sizeof opening) && *opening && *opening != '<') {
        fl_fail(error, FL_BAD_INPUT,
                "--junit would replace %s, which is not XML; name another file", path);
        return NULL;
    }
    char *copy = fl_copy_string(path);
    const int cause = fl_make_folders(dirname(copy));
    free(copy);
    FILE *file = cause ? NULL : fopen(path, "w");
    if (!file)
        fl_fail(error, FL_BAD_INPUT, "cannot write %s: %s", path, strerror(cause ? cause : errno));
    return file;
}

/* Up to a delimiter. XML 1.0 has no way to write control characters or bytes that are not UTF-8. */
static void write_text(const char *text, char end, FILE *file)
{
    while (*text && *text != end) {
        const size_t bytes = fl_character_bytes((const unsigned char *)text);
        if (strchr("<>&\"", *text))
            fprintf(file, "&#%d;", *text);
        else if (!bytes || ((unsigned char)*text < ' ' && *text != '\n'))
            fputc('?', file);
        else
            fwrite(text, 1, bytes, file);
        text += bytes ? bytes : 1;
    }
}

static void write_attribute(const char *name, const char *value, FILE *file)
{
    fprintf(file, " %s=\"", name);
    write_text(value, '\n', file);
    fputc('"', file);
}

static void write_case(const char *path, const fl_case *result, bool name_seed, FILE *file)
{
    static const char *const elements[] = {
        [FL_CASE_SKIPPED] = "skipped",
        [FL_CASE_PASSED] = "system-out",
        [FL_CASE_FAILED] = "failure",
        [FL_CASE_ERROR] = "error",
    };
    fputs("    <testcase classname=\"fadelink\" name=\"", file);
    write_text(path, '\0', file);
    if (name_seed)
        fprintf(file, " (seed %" PRIu64 ")", result->seed);
    fputc('"', file);
    write_attribute("file", path, file);
    fprintf(file, " time=\"%.3f\"%s>\n", result->wall_seconds, result->details ? "" : "/");
    if (!result->details)
        return;
    fprintf(file, "      <%s", elements[result->outcome]);
    if (result->outcome != FL_CASE_PASSED)
        write_attribute("message", result->details, file);
    fputc('>', file);
    write_text(result->details, '\0', file);
    fprintf(file, "</%s>\n    </testcase>\n", elements[result->outcome]);
}

static void write_suite(const fl_suite *suite, FILE *file)
{
    const fl_suite_entry *end = suite->entries + suite->count;
    size_t cases = suite->unfinished;
    double wall_seconds = 0;
    for (const fl_suite_entry *entry = suite->entries; entry < end; entry++)
        for (size_t i = 0; i < entry->case_count; i++, cases++)
            wall_seconds += entry->cases[i].wall_seconds;
    fprintf(file,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
            "  <testsuite name=\"fadelink\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" "
            "skipped=\"%zu\" time=\"%.3f\">\n",
            cases, suite->totals[FL_CASE_FAILED], suite->totals[FL_CASE_ERROR] + suite->unfinished,
            suite->totals[FL_CASE_SKIPPED], wall_seconds);
    for (const fl_suite_entry *entry = suite->entries; entry < end; entry++)
        for (size_t i = 0; i < entry->case_count; i++)
            write_case(entry->path, &entry->cases[i], entry->case_count > 1, file);

    /* A job that CI ended for taking too long must not show as all green. */
    const fl_case unfinished = {FL_CASE_ERROR, .details = "the suite was interrupted\n"};
    for (size_t i = 0; i < suite->unfinished; i++)
        write_case(end[i].path, &unfinished, false, file);
    fputs("  </testsuite>\n</testsuites>\n", file);
}

bool fl_junit_write(FILE *file, const char *path, const fl_suite *suite, fl_error *error)
{
    write_suite(suite, file);
    const bool written = !ferror(file);
    return (fclose(file) == 0 && written) ||
           fl_fail(error, FL_RUN_BROKE, "cannot write %s: %s", path, strerror(errno));
}
