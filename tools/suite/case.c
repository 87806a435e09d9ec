#include "tools/suite/case.h"

#include <inttypes.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/score/text_buffer.h"

static void print_for_shell(const char *word, FILE *stream)
{
    static const char safe[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789%+,-./:=@_";
    if (!word[strspn(word, safe)]) {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word; word++)
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    fputc('\'', stream);
}

static void print_command(const fl_case_origin *origin, uint64_t seed, FILE *stream)
{
    fprintf(stream, "repeat with: fadelink run %s", origin->path[0] == '-' ? "./" : "");
    print_for_shell(origin->path, stream);
    fputs(origin->runs_command ? " --allow-exec" : "", stream);
    for (size_t i = 0; i < origin->override_count; i++) {
        fputs(" --set ", stream);
        print_for_shell(origin->overrides[i], stream);
    }
    fprintf(stream, " --seed %" PRIu64 "\n", seed);
}

static fl_case_outcome judge(const fl_verdict *verdict, bool on_pinned_seed, FILE *details)
{
    if (verdict->comparison.kind == FL_VALUE_DIGEST && !on_pinned_seed)
        return FL_CASE_SKIPPED;
    if (verdict->outcome == FL_OUTCOME_PASSED)
        return FL_CASE_PASSED;
    const bool stale = verdict->outcome == FL_OUTCOME_STALE;
    fprintf(details, stale ? "stale: %s: %s\n" : "expected %s, measured %s\n",
            fl_verdict_claim(verdict).text, fl_verdict_finding(verdict).text);
    return stale ? FL_CASE_SKIPPED : FL_CASE_FAILED;
}

fl_case fl_case_judged(const fl_summary *summary, const fl_case_origin *origin)
{
    fl_case result = {.outcome = FL_CASE_SKIPPED, .seed = summary->scenario->seed};
    const bool on_pinned_seed = result.seed == origin->pinned_seed;
    fl_text_buffer buffer;
    FILE *details = fl_text_buffer_open(&buffer);
    for (size_t i = 0; i < summary->verdict_count; i++) {
        const fl_case_outcome outcome = judge(&summary->verdicts[i], on_pinned_seed, details);
        result.outcome = outcome > result.outcome ? outcome : result.outcome;
    }
    if (result.outcome == FL_CASE_FAILED)
        print_command(origin, result.seed, details);
    if (result.outcome == FL_CASE_SKIPPED && !on_pinned_seed)
        fprintf(details, "it only pins a digest, which belongs to seed %" PRIu64 "\n",
                origin->pinned_seed);

    char *text = fl_text_buffer_close(&buffer);
    result.details = *text ? fl_copy_string(text) : NULL;
    free(text);
    return result;
}

fl_case fl_case_in_error(const fl_error *error)
{
    char line[sizeof error->message + 1];
    snprintf(line, sizeof line, "%s\n", error->message);
    return (fl_case){.outcome = FL_CASE_ERROR, .details = fl_copy_string(line)};
}
