#include "tools/recording/transcript.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>

#include "tools/score/value.h"

#define ROW "%12s  %11s  %5s  %-9s  %-6s  %-4s  %15s  %10s"

static json_t *number_or_null(bool known, double number)
{
    return known && isfinite(number) ? json_real(number) : json_null();
}

static fl_phrase message_of(const fl_report *report)
{
    const ProtobufCBinaryData text = report->message;
    return fl_plain_phrase(
        fl_phrase_of("%.*s", (int)text.len, text.len ? (const char *)text.data : "").text);
}

static void print_json(json_t *value, size_t flags)
{
    json_dumpf(value, stdout, flags);
    json_decref(value);
}

static void print_json_row(const fl_transcript *transcript, uint64_t sample,
                           const fl_rx_record *record)
{
    const fl_report *report = record->report;
    fputs(transcript->frames ? ",\n    " : "{\n  \"rows\": [\n    ", stdout);
    print_json(json_pack("{s:I, s:f, s:o, s:s?, s:b, s:b, s:o, s:o, s:i, s:s?}", "sample",
                         (json_int_t)sample, "time_s", (double)sample / transcript->sample_rate_hz,
                         "frame",
                         report->numbered ? json_integer(report->frame_number) : json_null(),
                         "mode", report->mode ? fl_mode_name(report->mode) : NULL, "locked",
                         report->locked, "crc_ok", report->crc_ok, "snr_estimate_db",
                         number_or_null(report->snr_known, report->snr_estimate_db), "metric_sum",
                         number_or_null(report->mode, report->metric_sum), "payload_bytes",
                         report->crc_ok ? (int)record->payload.len : 0, "message",
                         report->message.len ? message_of(report).text : NULL),
               JSON_REAL_PRECISION(15));
}

static void print_text_row(const fl_transcript *transcript, uint64_t sample,
                           const fl_report *report)
{
    if (!transcript->frames)
        printf(ROW "  message\n", "sample", "time_s", "frame", "mode", "locked", "crc",
               "snr_estimate_db", "metric_sum");
    printf(ROW "%s%s\n", fl_phrase_of("%" PRIu64, sample).text,
           fl_phrase_of("%.6f", (double)sample / transcript->sample_rate_hz).text,
           report->numbered ? fl_phrase_of("%u", report->frame_number).text : "-",
           report->mode ? fl_mode_name(report->mode) : "-", report->locked ? "yes" : "no",
           report->crc_ok ? "ok" : "bad", fl_phrase_of("%.1f", report->snr_estimate_db).text,
           report->mode ? fl_phrase_of("%.2f", report->metric_sum).text : "-",
           report->message.len ? "  " : "", message_of(report).text);
}

void fl_transcript_add(fl_transcript *transcript, uint64_t first_sample, const fl_rx_record *record)
{
    const fl_report *report = record->report;
    if (transcript->json)
        print_json_row(transcript, first_sample, record);
    else
        print_text_row(transcript, first_sample, report);
    transcript->frames++;
    transcript->sync_losses += transcript->locked && !report->locked;
    transcript->locked = report->locked;
    if (!report->crc_ok)
        return;
    transcript->frames_intact++;
    transcript->payload_bytes += record->payload.len;
    transcript->mode_frames[report->mode]++;
}

static double share(uint64_t part, uint64_t whole)
{
    return whole ? (double)part / (double)whole : (double)NAN;
}

static double goodput_bps(const fl_transcript *transcript, uint64_t samples)
{
    return 8 * share(transcript->payload_bytes, samples) * transcript->sample_rate_hz;
}

static void print_json_summary(const fl_transcript *transcript, uint64_t samples, bool complete)
{
    const uint64_t lost = transcript->frames - transcript->frames_intact;
    json_t *shares = json_object();
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        if (transcript->mode_frames[mode])
            json_object_set_new(
                shares, fl_mode_name(mode),
                json_real(share(transcript->mode_frames[mode], transcript->frames_intact)));
    fputs(transcript->frames ? "\n  ]," : "{\n  \"rows\": [],", stdout);
    print_json(json_pack("{s:s, s:b, s:I, s:f, s:I, s:I, s:o, s:I, s:o, s:I, s:o}", "version",
                         FL_VERSION, "complete", complete, "samples", (json_int_t)samples,
                         "sample_rate", transcript->sample_rate_hz, "frames",
                         (json_int_t)transcript->frames, "frames_lost", (json_int_t)lost, "fer",
                         number_or_null(true, share(lost, transcript->frames)), "payload_bytes",
                         (json_int_t)transcript->payload_bytes, "goodput_bps",
                         number_or_null(true, goodput_bps(transcript, samples)), "sync_losses",
                         (json_int_t)transcript->sync_losses, "mode_share", shares),
               JSON_INDENT(2) | JSON_EMBED);
    puts("}");
}

static void print_text_summary(const fl_transcript *transcript, uint64_t samples, bool complete)
{
    const uint64_t lost = transcript->frames - transcript->frames_intact;
    printf("%sSamples  %" PRIu64 ", which is %s%s\n", transcript->frames ? "\n" : "", samples,
           fl_time_phrase((double)samples / transcript->sample_rate_hz).text,
           complete ? "" : " (stopped before the end)");
    printf("Frames   %" PRIu64 " found, %" PRIu64 " intact, %" PRIu64 " lost\n", transcript->frames,
           transcript->frames_intact, lost);
    if (!transcript->frames_intact)
        return;
    printf("FER      %s\n", fl_value_phrase(FL_VALUE_RATIO, share(lost, transcript->frames)).text);
    printf("Payload  %" PRIu64 " bytes, at %s\n", transcript->payload_bytes,
           fl_value_phrase(FL_VALUE_BIT_RATE, goodput_bps(transcript, samples)).text);
    const char *before = "Modes    ";
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        const double part = share(transcript->mode_frames[mode], transcript->frames_intact);
        if (part == 0)
            continue;
        printf("%s%s %s", before, fl_mode_name(mode), fl_value_phrase(FL_VALUE_RATIO, part).text);
        before = ", ";
    }
    putchar('\n');
}

void fl_transcript_finish(const fl_transcript *transcript, uint64_t samples, bool complete)
{
    if (transcript->json)
        print_json_summary(transcript, samples, complete);
    else
        print_text_summary(transcript, samples, complete);
}
