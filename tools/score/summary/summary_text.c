#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "tools/score/summary/summary.h"

enum {
    NAME_COLUMNS = 19,
    VALUE_COLUMNS = 12,
    OUTCOME_COLUMNS = 12,
    CLAIM_COLUMNS = 50, /* a longer claim has its finding on the next line */
};

static void print_heading(const fl_page *page, const fl_summary *summary)
{
    const fl_scenario *scenario = summary->scenario;
    fl_page_print(page, FL_INK_BOLD, "%s at %s, sync %s, seed %" PRIu64 "\n",
                  isinf(scenario->duration_s) ? "Forever"
                                              : fl_time_phrase(scenario->duration_s).text,
                  fl_value_phrase(FL_VALUE_SYMBOL_RATE, summary->timing.symbol_rate_bd).text,
                  fl_sync_name(scenario->receiver->sync), scenario->seed);
    if (scenario->receiver->sync == FL_SYNC(IDEAL))
        fl_page_print(page, FL_INK_YELLOW,
                      "Ideal sync: the receiver was told the channel's gain and the mode.\n");
}

static void print_grid(const fl_page *page, const fl_tally *tally)
{
    const int per_line = (page->columns - 1) / (NAME_COLUMNS + VALUE_COLUMNS + 2);
    int shown = 0, gap = 2;
    for (const fl_figure *figure = fl_figures; figure < fl_figures + fl_figure_count; figure++) {
        if (!figure->get || figure->listing == FL_LISTED_NEVER ||
            (figure->listing == FL_LISTED_IF_ANY && figure->get(tally) == 0))
            continue;
        if (shown++ % per_line == 0) {
            fputc('\n', page->stream);
            gap = 2;
        }
        const fl_phrase value = fl_value_phrase(figure->kind, figure->get(tally));
        fl_page_print(page, FL_INK_FAINT, "%*s%-*s ", gap, "", NAME_COLUMNS, figure->name);
        fl_page_print(page, FL_INK_PLAIN, "%s", value.text);
        const int spare = VALUE_COLUMNS - (int)strlen(value.text);
        gap = 1 + (spare > 0 ? spare : 0);
    }
    fputc('\n', page->stream);
}

static fl_phrase shares_phrase(const fl_tally *tally)
{
    fl_phrase shares = {""};
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        if (tally->mode_frames[mode])
            fl_phrase_add(&shares, "%s%s %s", *shares.text ? ", " : "", fl_mode_name(mode),
                          fl_value_phrase(FL_VALUE_RATIO, fl_tally_share(tally, mode)).text);
    return shares;
}

static void print_figures(const fl_page *page, const fl_tally *tally, const fl_carried *carried)
{
    print_grid(page, tally);
    for (const fl_figure *figure = fl_figures; figure < fl_figures + fl_figure_count; figure++) {
        if (figure->get || (figure->kind == FL_VALUE_DIGEST && fl_carried_is_live(carried)))
            continue;
        const fl_phrase value =
            figure->kind == FL_VALUE_DIGEST ? fl_digest_phrase(tally->hash) : shares_phrase(tally);
        fl_page_print(page, FL_INK_FAINT, "  %-*s ", NAME_COLUMNS, figure->name);
        fl_page_wrap(page, NAME_COLUMNS + 3, value.text);
    }
    if (carried->kind != FL_CARRIED_NOTHING) {
        fl_page_print(page, FL_INK_FAINT, "  %-*s ", NAME_COLUMNS, "payload");
        fl_page_wrap(page, NAME_COLUMNS + 3, fl_carried_phrase(carried).text);
    }
}

static void print_verdicts(const fl_page *page, const fl_summary *summary)
{
    static const fl_ink inks[] = {
        [FL_OUTCOME_UNFINISHED] = FL_INK_YELLOW,
        [FL_OUTCOME_PASSED] = FL_INK_GREEN,
        [FL_OUTCOME_FAILED] = FL_INK_RED,
        [FL_OUTCOME_STALE] = FL_INK_YELLOW,
    };
    const fl_verdict *end = summary->verdicts + summary->verdict_count;
    const int indent = summary->complete ? OUTCOME_COLUMNS - 4 : OUTCOME_COLUMNS;
    int width = 0;
    for (const fl_verdict *verdict = summary->verdicts; verdict < end; verdict++) {
        const int length = (int)strlen(fl_verdict_claim(verdict).text);
        width = length > width && length <= CLAIM_COLUMNS ? length : width;
    }
    for (const fl_verdict *verdict = summary->verdicts; verdict < end; verdict++) {
        const fl_outcome outcome = verdict->outcome;
        const fl_phrase claim = fl_verdict_claim(verdict);
        fl_page_print(page, inks[outcome], "  %-*s", indent,
                      outcome == FL_OUTCOME_FAILED ? "FAILED" : fl_outcome_name(outcome));
        if ((int)strlen(claim.text) <= width) {
            fl_page_print(page, FL_INK_PLAIN, "%-*s  ", width, claim.text);
        } else {
            fl_page_wrap(page, indent + 2, claim.text);
            fl_page_print(page, FL_INK_PLAIN, "%*s", indent + width + 4, "");
        }
        fl_page_wrap(page, indent + width + 4, fl_verdict_finding(verdict).text);
    }
}

static void print_conclusion(const fl_page *page, const fl_summary *summary)
{
    size_t counts[FL_OUTCOME_STALE + 1] = {0};
    for (size_t i = 0; i < summary->verdict_count; i++)
        counts[summary->verdicts[i].outcome]++;
    const fl_phrase all = fl_count_phrase((double)summary->verdict_count, "expectation");
    if (fl_carried_fell_short(&summary->carried))
        fl_page_print(page, FL_INK_RED, "Failed: the file did not arrive.");
    else if (!summary->complete && summary->stopped)
        fl_page_print(page, counts[FL_OUTCOME_FAILED] ? FL_INK_RED : FL_INK_YELLOW,
                      "%s: of %s, %zu held, %zu failed and %zu needed a longer run.",
                      summary->carried.intact ? "The file is across" : "Stopped by hand", all.text,
                      counts[FL_OUTCOME_PASSED], counts[FL_OUTCOME_FAILED],
                      counts[FL_OUTCOME_UNFINISHED]);
    else if (!summary->complete && fl_is_endless(&summary->timing))
        fl_page_print(page, FL_INK_YELLOW,
                      "Incomplete: 'fadelink ctl stop' is the way to end an endless run.");
    else if (!summary->complete)
        fl_page_print(page, FL_INK_YELLOW,
                      "Incomplete: the run stopped after %" PRIu64 " of %" PRIu64 " frames.",
                      summary->tally.frames, summary->timing.frames);
    else if (!summary->passed)
        fl_page_print(page, FL_INK_RED, "Failed: %zu of %s did not hold.",
                      counts[FL_OUTCOME_FAILED], all.text);
    else if (summary->verdict_count)
        fl_page_print(page, FL_INK_GREEN, "Passed: %zu of %s held%s.", counts[FL_OUTCOME_PASSED],
                      all.text, counts[FL_OUTCOME_STALE] ? "; a stale digest needs a new pin" : "");
    else
        fl_page_print(page, FL_INK_PLAIN, "Done; the scenario has no expectations.");
    fputc('\n', page->stream);
}

void fl_summary_print(const fl_summary *summary, const fl_strip *strip, const fl_story *story,
                      const char *folder, FILE *stream)
{
    const fl_page page = fl_page_on(stream);
    print_heading(&page, summary);
    if (summary->tally.frames) {
        fputc('\n', stream);
        fl_strip_print(strip, &page);
        fputc('\n', stream);
        fl_story_print(story, &page, folder);
        print_figures(&page, &summary->tally, &summary->carried);
    }
    fputc('\n', stream);
    print_verdicts(&page, summary);
    print_conclusion(&page, summary);
    if (folder)
        fprintf(stream, "The results are in %s\n", fl_plain_phrase(folder).text);
}
