#include "tools/suite/listing.h"

#include <inttypes.h>
#include <string.h>

enum {
    OUTCOME_COLUMNS = 9,
    MOST_PATH_COLUMNS = 50,
    SEEDS_EXPLAINED = 3, /* a fault that strikes every seed must not bury the other lines */
};

static const struct {
    const char *word;
    fl_ink ink;
} outcomes[] = {
    [FL_CASE_SKIPPED] = {"skipped", FL_INK_YELLOW},
    [FL_CASE_PASSED] = {"passed", FL_INK_GREEN},
    [FL_CASE_FAILED] = {"FAILED", FL_INK_RED},
    [FL_CASE_ERROR] = {"ERROR", FL_INK_RED},
};

fl_listing_style fl_listing_style_of(char *const *paths)
{
    fl_listing_style style = {fl_page_on(stdout), 0};
    for (; *paths; paths++) {
        const int length = (int)strlen(*paths);
        if (length > style.path_columns && length <= MOST_PATH_COLUMNS)
            style.path_columns = length;
    }
    return style;
}

static void print_details(const fl_case *result, bool name_seed)
{
    if (name_seed)
        printf("%*sseed %" PRIu64 ":\n", OUTCOME_COLUMNS, "", result->seed);
    for (const char *line = result->details; *line;) {
        const size_t length = strcspn(line, "\n") + 1;
        printf("%*s%.*s", OUTCOME_COLUMNS + 2 * name_seed, "", (int)length, line);
        line += length;
    }
}

static void explain(const fl_suite_entry *entry, fl_case_outcome outcome)
{
    size_t explained = 0;
    for (const fl_case *result = entry->cases; result < entry->cases + entry->case_count; result++)
        if (result->outcome == outcome && result->details && explained++ < SEEDS_EXPLAINED)
            print_details(result, entry->case_count > 1);
    if (explained > SEEDS_EXPLAINED)
        printf("%*sand %s\n", OUTCOME_COLUMNS, "",
               fl_count_phrase((double)(explained - SEEDS_EXPLAINED), "more seed").text);
}

void fl_list_entry(const fl_listing_style *style, const fl_suite_entry *entry)
{
    size_t counts[FL_CASE_OUTCOMES] = {0};
    fl_case_outcome gravest = FL_CASE_SKIPPED;
    double wall_seconds = 0;
    for (const fl_case *result = entry->cases; result < entry->cases + entry->case_count;
         result++) {
        counts[result->outcome]++;
        gravest = result->outcome > gravest ? result->outcome : gravest;
        wall_seconds += result->wall_seconds;
    }
    fl_page_print(&style->page, outcomes[gravest].ink, "%-*s", OUTCOME_COLUMNS,
                  outcomes[gravest].word);
    printf("%-*s", entry->expectations ? style->path_columns : 0, entry->path);
    if (entry->expectations)
        fl_page_print(&style->page, FL_INK_FAINT, " %6.2f s  %s", wall_seconds,
                      fl_count_phrase((double)entry->expectations, "expectation").text);
    if (entry->case_count > 1)
        printf(", on %zu of %zu seeds", counts[gravest], entry->case_count);
    putchar('\n');
    explain(entry, gravest);
    fflush(stdout);
}

/* An error counts as a failure here, as it does for whoever reads only this line. */
void fl_list_totals(const fl_listing_style *style, const fl_suite *suite)
{
    const size_t failed = suite->totals[FL_CASE_FAILED] + suite->totals[FL_CASE_ERROR];
    fl_phrase totals =
        fl_phrase_of("%zu passed, %zu failed", suite->totals[FL_CASE_PASSED], failed);
    if (suite->totals[FL_CASE_SKIPPED])
        fl_phrase_add(&totals, ", %zu skipped", suite->totals[FL_CASE_SKIPPED]);
    if (suite->unfinished)
        fl_phrase_add(&totals, "; %s unfinished",
                      fl_count_phrase((double)suite->unfinished, "scenario").text);
    fl_page_print(&style->page, failed || suite->unfinished ? FL_INK_RED : FL_INK_GREEN, "\n%s\n",
                  totals.text);
}
