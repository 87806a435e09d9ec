#include "tools/recording/recorder.h"

#include <math.h>

#include "nodes/base/memory.h"
#include "nodes/base/queue.h"
#include "nodes/modem/mode.h"
#include "tools/radio/sigmf/writer.h"
#include "tools/recording/settings.h"

#define OWN(key) FL_SIGMF_EXTENSION ":" key

typedef struct {
    uint64_t start;
    json_t *annotation;
} pending;

struct fl_recorder {
    fl_results *results;
    const fl_timing *timing;
    fl_sigmf_writer *writer;
    /* Annotations must be in order. What the transmitter did shows only after the channel's delay,
     * so it waits here for the events that come sooner. */
    fl_queue delayed;
    uint64_t last_start, periods;
};

static void annotate(fl_recorder *recorder, pending next)
{
    if (next.start > recorder->last_start)
        recorder->last_start = next.start;
    json_object_set_new(next.annotation, "core:sample_start",
                        json_integer((json_int_t)recorder->last_start));
    fl_sigmf_annotate(recorder->writer, next.annotation);
    json_decref(next.annotation);
}

static void release_until(fl_recorder *recorder, uint64_t sample)
{
    for (const pending *next; (next = fl_queue_peek(&recorder->delayed)) && next->start <= sample;)
        annotate(recorder, *(pending *)fl_queue_pop(&recorder->delayed));
}

static void delay(fl_recorder *recorder, uint64_t frame, json_t *annotation)
{
    const uint64_t sent = frame * recorder->timing->frame_symbols;
    fl_queue_push(&recorder->delayed,
                  &(pending){sent + recorder->timing->delay_samples, annotation});
    release_until(recorder, sent);
}

static json_t *annotation_of(const char *label, uint32_t samples, uint64_t frame)
{
    return json_pack("{s:i, s:I, s:s, s:I}", "core:sample_start", 0, "core:sample_count",
                     (json_int_t)samples, "core:label", label, OWN("frame"), (json_int_t)frame);
}

/* To a thousandth of a decibel. What is not finite is left out. */
static void add_db(json_t *annotation, const char *key, double db)
{
    if (isfinite(db))
        json_object_set_new(annotation, key, json_real(rint(1000 * db) / 1000));
}

static void take_frame(void *context, const fl_scored_frame *frame)
{
    fl_recorder *recorder = context;
    json_t *annotation =
        annotation_of(fl_mode_name(frame->mode), recorder->timing->frame_symbols, frame->index);
    add_db(annotation, OWN("power_db"), frame->power_db);
    add_db(annotation, OWN("snr_db"), frame->snr_db);
    json_object_set_new(annotation, OWN("delivered"), json_boolean(frame->delivered));
    delay(recorder, frame->index, annotation);
}

static void take_happening(void *context, const fl_happening *happening)
{
    fl_recorder *recorder = context;
    const fl_happening_kind kind = happening->kind;
    const char *detail = happening->detail.text, *reason = happening->reason.text;
    if (strncmp(reason, detail, strlen(detail)) == 0)
        detail = ""; /* a lock's reason begins with its detail */
    const fl_phrase comment =
        fl_phrase_of("%s%s%s", detail, *detail && *reason ? ": " : "", reason);
    json_t *annotation = annotation_of(fl_happening_name(kind), 1, happening->frame);
    json_object_set_new(annotation, "core:comment",
                        json_string(fl_plain_phrase(comment.text).text));
    json_object_set_new(annotation, OWN("source"), json_string(fl_happening_source(kind)));
    if (kind == FL_HAPPENED_MODE || kind == FL_HAPPENED_POWER) {
        delay(recorder, happening->frame, annotation);
        return;
    }
    /* The receiver acts as a period ends, so its events go on that period's last sample. */
    const bool scripted = kind == FL_HAPPENED_SCRIPT || kind == FL_HAPPENED_BURST_END;
    const uint64_t sample =
        (uint64_t)rint(happening->time_s * recorder->timing->symbol_rate_bd) - !scripted;
    release_until(recorder, sample);
    annotate(recorder, (pending){sample, annotation});
}

static bool take_samples(void *context, const fl_rx_record *record, fl_error *error)
{
    fl_recorder *recorder = context;
    const size_t count = recorder->timing->frame_symbols;
    if (record->samples.len != count * sizeof(fl_cf32))
        return fl_fail(error, FL_RUN_BROKE, "a record from the receiver lacks its samples");
    return recorder->periods++ >= recorder->timing->periods ||
           fl_sigmf_write_samples(recorder->writer, record->samples.data, count, error);
}

fl_recorder *fl_recorder_create(const char *name, fl_results *results, fl_error *error)
{
    const fl_summary *summary = fl_results_summary(results);
    json_t *global = json_pack("{s:s, s:o}", "core:description",
                               "What the receiver of an emulated link heard, one sample a symbol.",
                               FL_SETTINGS_KEY, fl_settings_of(summary->scenario));
    fl_sigmf_writer *writer =
        fl_sigmf_writer_create(name, summary->timing.symbol_rate_bd, global, NULL, error);
    json_decref(global);
    if (!writer)
        return NULL;
    fl_recorder *recorder = fl_alloc(1, sizeof *recorder);
    *recorder =
        (fl_recorder){results, &summary->timing, writer, .delayed.item_size = sizeof(pending)};
    fl_results_record(results, (fl_observer){take_frame, take_happening, recorder}, take_samples);
    return recorder;
}

bool fl_recorder_close(fl_recorder *recorder, fl_error *error)
{
    if (!recorder)
        return true;
    fl_results_record(recorder->results, (fl_observer){0}, NULL);
    release_until(recorder, UINT64_MAX);
    const bool written = fl_sigmf_writer_close(recorder->writer, error);
    fl_queue_release(&recorder->delayed);
    free(recorder);
    return written;
}
