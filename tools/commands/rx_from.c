#include "tools/commands/rx_from.h"

#include <errno.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/radio/file.h"
#include "tools/recording/playback.h"
#include "tools/recording/settings.h"
#include "tools/recording/transcript.h"

static const fl_option own_options[] = {FL_RX_FROM_OPTIONS};

typedef struct {
    fl_transcript transcript;
    const char *payload_path;
    FILE *payloads; /* or NULL */
} outputs;

static bool take_frame(void *context, uint64_t first_sample, const fl_rx_record *record,
                       fl_error *error)
{
    outputs *out = context;
    fl_transcript_add(&out->transcript, first_sample, record);
    if (fflush(stdout) != 0)
        return fl_fail_to_write("standard output", errno, error);
    const ProtobufCBinaryData payload = record->payload;
    return !out->payloads || !record->report->crc_ok ||
           fwrite(payload.data, 1, payload.len, out->payloads) == payload.len ||
           fl_fail_to_write(out->payload_path, errno, error);
}

static bool open_payloads(outputs *out, const fl_source *source, fl_error *error)
{
    const char *path = out->payload_path;
    if (!path)
        return true;
    if (strcmp(path, "-") == 0)
        return fl_fail(error, FL_BAD_INPUT,
                       "--payload needs a file: the rows take standard output");
    if (!fl_source_check_distinct(source, path, error))
        return false;
    out->payloads = fopen(path, "wb");
    return out->payloads ||
           fl_fail(error, FL_BAD_INPUT, "cannot write to %s: %s", path, strerror(errno));
}

static bool decode(const fl_arguments *arguments, fl_input *input, fl_error *error)
{
    outputs out = {
        .transcript = {.json = fl_option_given(arguments, "json"),
                       .sample_rate_hz = input->scenario->link->symbol_rate_bd},
        .payload_path = fl_option_text(arguments, "payload"),
    };
    fl_source *source = input->source;
    if (source->recording)
        fl_settings_compare(source->recording, input->scenario);
    if (!fl_check_scenario_spared(arguments, "payload", error) ||
        !fl_source_start_at(source, input->first_sample, error) ||
        !open_payloads(&out, source, error))
        return false;
    bool done = fl_play_back(input->scenario, source, input->most_samples, take_frame, &out, error);
    if (out.payloads && fclose(out.payloads) != 0 && done)
        done = fl_fail_to_write(out.payload_path, errno, error);
    fl_transcript_finish(&out.transcript, source->position - input->first_sample, done);
    if (done && !out.transcript.frames_intact)
        fl_warn(&(fl_warnings){0},
                "no frame was intact; the input must be fadelink's own signal, at one sample a "
                "symbol, and the link and receiver.sync keys must be those it was sent with");
    return done;
}

bool fl_rx_from_is_meant(const fl_arguments *arguments)
{
    for (size_t i = 0; i < FL_COUNT(own_options); i++)
        if (fl_option_given(arguments, own_options[i].name))
            return true;
    return false;
}

bool fl_rx_from(const fl_arguments *arguments, fl_error *error)
{
    if (!fl_option_given(arguments, "from") || fl_option_given(arguments, "connect"))
        return fl_fail(error, FL_BAD_INPUT,
                       "rx either decodes samples, with --from FILE and its options, or joins a "
                       "run, with --connect ENDPOINT; see 'fadelink rx --help'");
    fl_input input;
    const bool done = fl_input_open(&input, arguments, error) && decode(arguments, &input, error);
    fl_input_close(&input);
    return done;
}
