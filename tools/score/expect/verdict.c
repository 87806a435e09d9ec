#include "tools/score/expect/verdict.h"

#include <inttypes.h>
#include <math.h>

#include "tools/score/events.h"

/* An event in the channel strikes the frame that is then arriving, which set out earlier. Counting
 * only frames sent after the event would miss the very outage that it caused. */
static void start_at_frame_struck(fl_verdict *verdict, uint64_t sample, const fl_timing *timing)
{
    const uint64_t sent = fl_sample_sent(timing, sample);
    verdict->window.first = sent / timing->frame_symbols;
    verdict->tally = fl_tally_start(timing, sent);
}

bool fl_verdict_start(fl_verdict *verdict, const fl_expectation *expectation,
                      const fl_timing *timing, fl_error *error)
{
    const double from_s = (double)expectation->from_sample / timing->symbol_rate_bd;
    const double to_s = (double)expectation->to_sample / timing->symbol_rate_bd;
    *verdict = (fl_verdict){
        .that = expectation->that,
        .from_s = from_s,
        .to_s = expectation->to_sample == UINT64_MAX ? (double)NAN : to_s,
        .measured = (double)NAN,
        .tally = fl_tally_start(timing, expectation->from_sample),
        .cells = {.min = (double)NAN, .max = (double)NAN},
    };
    if (!fl_comparison_parse(expectation->that, &verdict->comparison, error) ||
        !fl_expectation_window(expectation, timing, &verdict->window, error))
        return false;
    if (fl_figure_is_recovery(verdict->comparison.figure))
        start_at_frame_struck(verdict, expectation->from_sample, timing);
    return true;
}

/* Summing differences makes the mean of a steady column exactly its value. */
static void add_cell(fl_verdict *verdict, double cell)
{
    if (isnan(cell))
        return;
    if (verdict->cells.count++ == 0)
        verdict->cells.first = verdict->cells.min = verdict->cells.max = cell;
    verdict->cells.sum += cell - verdict->cells.first;
    verdict->cells.min = cell < verdict->cells.min ? cell : verdict->cells.min;
    verdict->cells.max = cell > verdict->cells.max ? cell : verdict->cells.max;
}

static double measure(const fl_verdict *verdict)
{
    const fl_comparison *comparison = &verdict->comparison;
    switch (comparison->reduction) {
    case FL_OF_WINDOW:
        if (comparison->kind == FL_VALUE_SHARES)
            return fl_tally_share(&verdict->tally, comparison->mode);
        return comparison->figure->get(&verdict->tally);
    case FL_OF_MEAN:
        if (!verdict->cells.count)
            return (double)NAN;
        return verdict->cells.first + verdict->cells.sum / (double)verdict->cells.count;
    case FL_OF_EVERY:
        return comparison->orderings & FL_LESS ? verdict->cells.max : verdict->cells.min;
    default:
        return comparison->reduction == FL_OF_MAX ? verdict->cells.max : verdict->cells.min;
    }
}

void fl_verdict_add(fl_verdict *verdict, const fl_scored_frame *frame)
{
    const fl_comparison *comparison = &verdict->comparison;
    if (frame->index < verdict->window.first || frame->index >= verdict->window.end)
        return;
    fl_tally_add(&verdict->tally, frame);
    const bool on_every_frame = comparison->reduction == FL_OF_EVERY;
    if (comparison->kind == FL_VALUE_DIGEST || (on_every_frame && verdict->has_fault))
        return;

    const double cell = comparison->column ? comparison->column->get(frame) : (double)NAN;
    add_cell(verdict, cell);
    verdict->measured = on_every_frame ? cell : measure(verdict);
    const bool holds = fl_comparison_holds(comparison, verdict->measured);
    if (!holds && !verdict->has_fault) {
        verdict->fault_frame = frame->index;
        verdict->fault_time_s = frame->time_s;
    }
    verdict->has_fault = !holds;
}

static fl_outcome judge_digest(const fl_verdict *verdict)
{
    const fl_comparison *comparison = &verdict->comparison;
    if (comparison->digest.model != FL_SIGNAL_MODEL)
        return FL_OUTCOME_STALE;
    const bool same = comparison->digest.hash == verdict->tally.hash;
    return same == (comparison->orderings == FL_EQUAL) ? FL_OUTCOME_PASSED : FL_OUTCOME_FAILED;
}

static fl_outcome judge_number(fl_verdict *verdict)
{
    if (verdict->comparison.reduction == FL_OF_EVERY && verdict->has_fault)
        return FL_OUTCOME_FAILED;
    const double before_timing = verdict->measured;
    verdict->measured = measure(verdict);
    const bool holds = fl_comparison_holds(&verdict->comparison, verdict->measured);
    /* No frame is to blame for wall time, which is known only now. */
    if (isnan(before_timing) && !isnan(verdict->measured))
        verdict->has_fault = false;
    return holds ? FL_OUTCOME_PASSED : FL_OUTCOME_FAILED;
}

void fl_verdict_judge(fl_verdict *verdict, double wall_seconds_per_frame)
{
    verdict->tally.wall_seconds_per_frame = wall_seconds_per_frame;
    if (verdict->tally.frames == verdict->window.end - verdict->window.first)
        verdict->outcome = verdict->comparison.kind == FL_VALUE_DIGEST ? judge_digest(verdict)
                                                                       : judge_number(verdict);
}

bool fl_verdict_allows_pass(const fl_verdict *verdict)
{
    return verdict->outcome == FL_OUTCOME_PASSED || verdict->outcome == FL_OUTCOME_STALE;
}

const char *fl_outcome_name(fl_outcome outcome)
{
    static const char *const names[] = {
        [FL_OUTCOME_UNFINISHED] = "unfinished",
        [FL_OUTCOME_PASSED] = "passed",
        [FL_OUTCOME_FAILED] = "failed",
        [FL_OUTCOME_STALE] = "stale",
    };
    return names[outcome];
}

fl_phrase fl_verdict_claim(const fl_verdict *verdict)
{
    fl_phrase claim = fl_plain_phrase(verdict->that);
    if (verdict->from_s > 0)
        fl_phrase_add(&claim, " from %s", fl_time_phrase(verdict->from_s).text);
    if (!isnan(verdict->to_s))
        fl_phrase_add(&claim, " %s %s", verdict->from_s > 0 ? "to" : "until",
                      fl_time_phrase(verdict->to_s).text);
    return claim;
}

fl_phrase fl_verdict_finding(const fl_verdict *verdict)
{
    const fl_comparison *comparison = &verdict->comparison;
    if (verdict->outcome == FL_OUTCOME_UNFINISHED)
        return fl_phrase_of("the run stopped too soon");
    if (verdict->outcome == FL_OUTCOME_STALE)
        return fl_phrase_of("pinned under signal model %u; now %s", comparison->digest.model,
                            fl_digest_phrase(verdict->tally.hash).text);
    if (comparison->kind == FL_VALUE_DIGEST)
        return fl_digest_phrase(verdict->tally.hash);

    fl_phrase finding = fl_value_phrase(comparison->kind, verdict->measured);
    if (fl_figure_is_recovery(comparison->figure) && !verdict->tally.recovered)
        finding = fl_phrase_of("no recovery");
    const bool on_every_frame = comparison->reduction == FL_OF_EVERY;
    if (verdict->has_fault)
        fl_phrase_add(&finding, "%s frame %" PRIu64 " (%s)",
                      on_every_frame ? " on" : "; at fault from", verdict->fault_frame,
                      fl_time_phrase(verdict->fault_time_s).text);
    else if (on_every_frame && comparison->orderings == (FL_LESS | FL_GREATER))
        return fl_phrase_of("on every frame");
    else if (on_every_frame)
        fl_phrase_add(&finding, comparison->orderings == FL_EQUAL ? " throughout" : " at worst");
    return finding;
}
