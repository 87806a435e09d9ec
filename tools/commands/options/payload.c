#include "tools/commands/options/payload.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "tools/commands/options/scenario.h"
#include "tools/payload/file_pair.h"
#include "tools/radio/sigmf/metadata.h"

enum {
    LEAST_QUEUE_BYTES = 100,
    USUAL_QUEUE_BYTES = 66000, /* just enough for the largest datagram */
    MOST_QUEUE_BYTES = 1 << 26,
    MOST_RETURN_DELAY_S = 3600,
};

static const struct {
    fl_carried_kind kind;
    const char *from, *to;
} kinds[] = {
    {FL_CARRIED_FILE, "send", "receive"},
    {FL_CARRIED_UDP, "udp-listen", "udp-to"},
    {FL_CARRIED_TUN, "tun", "tun"},
};

static bool read_kind(const fl_arguments *arguments, fl_payload_options *options, fl_error *error)
{
    for (size_t i = 0; i < FL_COUNT(kinds); i++) {
        const char *from = fl_option_text(arguments, kinds[i].from);
        const char *to = fl_option_text(arguments, kinds[i].to);
        if (!from && !to)
            continue;
        if (!from || !to)
            return fl_fail(error, FL_BAD_INPUT, "--%s and --%s go together; give both",
                           kinds[i].from, kinds[i].to);
        if (options->kind != FL_CARRIED_NOTHING)
            return fl_fail(error, FL_BAD_INPUT,
                           "a run carries one payload: choose --send, --udp-listen or --tun");
        options->kind = kinds[i].kind;
        options->from = from;
        options->to = to;
    }
    return true;
}

static bool read_live(const fl_arguments *arguments, fl_payload_options *options,
                      fl_run_options *run, fl_error *error)
{
    if (options->kind == FL_CARRIED_NOTHING || options->kind == FL_CARRIED_FILE)
        return !(fl_option_given(arguments, "queue") ||
                 fl_option_given(arguments, "return-delay")) ||
               fl_fail(error, FL_BAD_INPUT,
                       "--queue and --return-delay are for --udp-listen and --tun");
    if (run->speed != 0 && run->speed != 1)
        return fl_fail(error, FL_BAD_INPUT, "live traffic runs in real time; leave out --speed");
    run->speed = 1;
    uint64_t queue_bytes = USUAL_QUEUE_BYTES;
    const bool valid = fl_option_integer(arguments, "queue", LEAST_QUEUE_BYTES, MOST_QUEUE_BYTES,
                                         &queue_bytes, error);
    options->queue_bytes = (uint32_t)queue_bytes;
    return valid && fl_option_seconds(arguments, "return-delay", 0, MOST_RETURN_DELAY_S,
                                      &options->return_delay_s, error);
}

static bool is_part_of_recording(const char *path, const char *recording)
{
    char *data = fl_sigmf_path(recording, FL_SIGMF_DATA);
    char *meta = fl_sigmf_path(recording, FL_SIGMF_META);
    const bool is_part = strcmp(path, data) == 0 || strcmp(path, meta) == 0 ||
                         fl_same_file(path, data) || fl_same_file(path, meta);
    free(data);
    free(meta);
    return is_part;
}

static bool check_other_files(const fl_arguments *arguments, const fl_payload_options *options,
                              fl_error *error)
{
    const char *recording = fl_option_text(arguments, "record");
    if (recording && (is_part_of_recording(options->from, recording) ||
                      is_part_of_recording(options->to, recording)))
        return fl_fail(error, FL_BAD_INPUT,
                       "--record %s would overwrite the file being carried; name another",
                       recording);
    if (strcmp(options->from, "-") == 0 || strcmp(options->to, "-") == 0)
        return fl_fail(error, FL_BAD_INPUT,
                       "--send and --receive need files, not '-', since lost parts are read again "
                       "and arrive out of order");
    return fl_check_scenario_spared(arguments, "receive", error);
}

bool fl_payload_from_arguments(const fl_arguments *arguments, fl_scenario *scenario,
                               fl_run_options *run, fl_error *error)
{
    fl_payload_options options = {.out = fl_option_text(arguments, "out"),
                                  .insecure = fl_option_given(arguments, "insecure"),
                                  .return_delay_s = scenario->link->feedback_delay_s};
    if (!read_kind(arguments, &options, error) || !read_live(arguments, &options, run, error))
        return false;
    if (options.kind == FL_CARRIED_NOTHING)
        return true;
    if (!run->spawn)
        return fl_fail(
            error, FL_BAD_INPUT,
            "a payload needs a transmitter that 'run' has started; leave out --no-spawn");
    if (options.kind == FL_CARRIED_FILE && !check_other_files(arguments, &options, error))
        return false;
    run->payload = fl_payload_open(&options, scenario, error);
    return run->payload != NULL;
}
