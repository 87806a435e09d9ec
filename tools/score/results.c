#include "tools/score/results.h"

#include <math.h>

#include "nodes/base/memory.h"
#include "tools/score/out/output.h"
#include "tools/score/scorer.h"

struct fl_results {
    fl_scorer *scorer;
    fl_events *events;
    fl_summary summary;
    fl_progress progress;
    fl_story *story;
    fl_strip *strip;
    fl_output *output; /* NULL without a folder */
    fl_observer observer, recorder;
    fl_record_taker *take_samples;
    fl_record_taker *take_payload;
    void *far_end;
};

static void take_happening(void *context, const fl_happening *happening)
{
    fl_results *results = context;
    fl_story_add_happening(results->story, happening);
    if (results->output)
        fl_csv_add_happening(results->output->events, happening);
    if (results->observer.happening)
        results->observer.happening(results->observer.context, happening);
    if (results->recorder.happening)
        results->recorder.happening(results->recorder.context, happening);
}

static void take_frame(fl_results *results, const fl_scored_frame *frame)
{
    fl_summary *summary = &results->summary;
    fl_tally_add(&summary->tally, frame);
    fl_carried_add(&summary->carried, frame);
    for (size_t i = 0; i < summary->verdict_count; i++)
        fl_verdict_add(&summary->verdicts[i], frame);
    results->progress = (fl_progress){summary->tally.frames, summary->tally.frames_lost,
                                      frame->mode, frame->power_db, frame->snr_db};
    fl_strip_add(results->strip, frame);
    fl_story_add_frame(results->story, frame);
    if (results->output)
        fl_output_add_frame(results->output, frame);
    if (results->observer.frame)
        results->observer.frame(results->observer.context, frame);
    if (results->recorder.frame)
        results->recorder.frame(results->recorder.context, frame);
    fl_events_add(results->events, frame);
}

static bool start_summary(fl_summary *summary, const fl_scenario *scenario, fl_error *error)
{
    summary->scenario = scenario;
    summary->timing = fl_timing_of(scenario);
    summary->tally = fl_tally_start(&summary->timing, 0);
    summary->verdict_count = scenario->n_expect;
    summary->verdicts = fl_alloc(scenario->n_expect, sizeof *summary->verdicts);
    for (size_t i = 0; i < scenario->n_expect; i++)
        if (!fl_verdict_start(&summary->verdicts[i], scenario->expect[i], &summary->timing, error))
            return false;
    return true;
}

fl_results *fl_results_create(const fl_scenario *scenario, const char *folder, fl_error *error)
{
    fl_results *results = fl_alloc(1, sizeof *results);
    fl_summary *summary = &results->summary;
    results->scorer = fl_scorer_create(scenario, error);
    summary->ladder = results->scorer ? fl_scorer_ladder(results->scorer) : NULL;
    if (!results->scorer || !start_summary(summary, scenario, error) ||
        (folder && !(results->output = fl_output_create(folder, error)))) {
        fl_results_destroy(results);
        return NULL;
    }
    results->events = fl_events_create(scenario, take_happening, results);
    results->story = fl_story_create(&summary->timing);
    results->strip = fl_strip_create(fl_frame_time_s(&summary->timing, 1));
    results->progress.snr_db = (double)NAN;
    return results;
}

void fl_results_destroy(fl_results *results)
{
    if (!results)
        return;
    fl_output_destroy(results->output);
    fl_strip_destroy(results->strip);
    fl_story_destroy(results->story);
    fl_events_destroy(results->events);
    fl_scorer_destroy(results->scorer);
    free(results->summary.verdicts);
    free(results);
}

bool fl_results_start_files(fl_results *results, fl_error *error)
{
    return !results->output || fl_output_start(results->output, &results->summary, error);
}

bool fl_results_save_scenario(fl_results *results, fl_scenario_writer *writer, fl_error *error)
{
    return !results->output || fl_folder_save_scenario(results->output->folder,
                                                       results->summary.scenario, writer, error);
}

void fl_results_observe(fl_results *results, fl_observer observer)
{
    results->observer = observer;
}

void fl_results_record(fl_results *results, fl_observer recorder, fl_record_taker *take_samples)
{
    results->recorder = recorder;
    results->take_samples = take_samples;
}

bool fl_results_are_recorded(const fl_results *results)
{
    return results->take_samples != NULL;
}

fl_carried *fl_results_carry(fl_results *results, fl_record_taker *take, void *context)
{
    results->take_payload = take;
    results->far_end = context;
    return &results->summary.carried;
}

/* One record completes at most one frame. */
static bool score(fl_results *results, fl_error *error)
{
    const fl_scored_frame *frame = fl_scorer_next(results->scorer);
    if (!frame)
        return true;
    take_frame(results, frame);
    return !results->output || fl_output_keep_up(results->output, &results->summary, error);
}

bool fl_results_add_tx(fl_results *results, const fl_tx_record *record, fl_error *error)
{
    return fl_scorer_add_tx(results->scorer, record, error) && score(results, error);
}

bool fl_results_add_channel(fl_results *results, const fl_channel_record *record, fl_error *error)
{
    return fl_scorer_add_channel(results->scorer, record, error) && score(results, error);
}

bool fl_results_add_rx(fl_results *results, const fl_rx_record *record, fl_error *error)
{
    return fl_scorer_add_rx(results->scorer, record, error) &&
           (!results->take_samples ||
            results->take_samples(results->recorder.context, record, error)) &&
           (!results->take_payload || results->take_payload(results->far_end, record, error)) &&
           score(results, error);
}

void fl_results_add_event(fl_results *results, const fl_event *event)
{
    fl_events_script(results->events, event);
}

void fl_results_stop_after(fl_results *results, uint64_t frames)
{
    fl_summary *summary = &results->summary;
    const bool open_ended = fl_is_endless(&summary->timing) || summary->carried.intact;
    for (size_t i = 0; i < summary->verdict_count && open_ended; i++) {
        fl_verdict *verdict = &summary->verdicts[i];
        if (isnan(verdict->to_s) && verdict->window.first < frames)
            verdict->window.end = frames;
    }
    summary->stopped = true;
    summary->timing.frames = frames;
    summary->timing.periods = frames + summary->timing.delay_frames;
    fl_scorer_retime(results->scorer, &summary->timing);
}

fl_progress fl_results_progress(const fl_results *results)
{
    return results->progress;
}

const fl_summary *fl_results_summary(const fl_results *results)
{
    return &results->summary;
}

bool fl_results_finish(fl_results *results, double wall_seconds, fl_error *error)
{
    fl_events_finish(results->events);
    fl_story_finish(results->story);

    fl_summary *summary = &results->summary;
    fl_tally *tally = &summary->tally;
    tally->wall_seconds_per_frame = tally->frames ? wall_seconds / (double)tally->frames : 0;
    summary->passed = summary->complete = tally->frames == summary->timing.frames;
    for (size_t i = 0; i < summary->verdict_count; i++) {
        fl_verdict_judge(&summary->verdicts[i], tally->wall_seconds_per_frame);
        summary->passed = summary->passed && fl_verdict_allows_pass(&summary->verdicts[i]);
        summary->complete &= summary->verdicts[i].outcome != FL_OUTCOME_UNFINISHED;
    }
    summary->passed &= !fl_carried_fell_short(&summary->carried);
    return !results->output || fl_output_save(results->output, summary, error);
}

bool fl_results_failed(const fl_results *results)
{
    for (size_t i = 0; i < results->summary.verdict_count; i++)
        if (results->summary.verdicts[i].outcome == FL_OUTCOME_FAILED)
            return true;
    return fl_carried_fell_short(&results->summary.carried);
}

void fl_results_print_json(const fl_results *results, FILE *stream)
{
    char *json = fl_summary_json(&results->summary);
    fputs(json, stream);
    free(json);
}

void fl_results_print_text(const fl_results *results, FILE *stream)
{
    fl_summary_print(&results->summary, results->strip, results->story,
                     results->output ? fl_folder_path(results->output->folder) : NULL, stream);
}
