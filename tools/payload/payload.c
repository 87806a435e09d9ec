#include "tools/payload/payload.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/modem/packet.h"
#include "nodes/modem/payload/gaps.h"
#include "tools/payload/file_pair.h"
#include "tools/payload/gateway.h"

struct fl_payload {
    fl_payload_options options;
    fl_scenario *scenario;
    Fadelink__Payload settings;
    fl_results *results;
    fl_carried *carried;

    fl_file_pair files;
    fl_gaps gaps;

    fl_port near, far;
    fl_gateway *gateway;
};

/* The copy stays open in the processes that the launcher starts. */
static bool leave_for_transmitter(fl_payload *payload, int descriptor, fl_error *error)
{
    payload->settings.descriptor = fcntl(descriptor, F_DUPFD, STDERR_FILENO + 1);
    return payload->settings.descriptor >= 0 ||
           fl_fail(error, FL_RUN_BROKE, "cannot share the payload: %s", strerror(errno));
}

static bool open_files(fl_payload *payload, fl_error *error)
{
    const fl_payload_options *options = &payload->options;
    if (fl_timing_of(payload->scenario).delay_frames > FL_NUMBER_MASK)
        return fl_fail(error, FL_BAD_INPUT,
                       "frame numbers have 16 bits, so --send needs a channel.delay of at most %d "
                       "frames",
                       FL_NUMBER_MASK);
    if (!fl_file_pair_open(&payload->files, options->from, options->to, options->out, error))
        return false;
    payload->settings.file_bytes = payload->files.bytes;
    payload->gaps = fl_gaps_create(payload->files.bytes);
    return leave_for_transmitter(payload, payload->files.input, error);
}

static bool check_no_digest(const fl_scenario *scenario, fl_error *error)
{
    const fl_timing timing = fl_timing_of(scenario);
    for (size_t i = 0; i < scenario->n_expect; i++) {
        fl_verdict verdict;
        if (!fl_verdict_start(&verdict, scenario->expect[i], &timing, error))
            return false;
        if (verdict.comparison.kind == FL_VALUE_DIGEST)
            return fl_fail(error, FL_BAD_INPUT,
                           "a run with live traffic has no digest; take that expectation out");
    }
    return true;
}

static bool open_ports(fl_payload *payload, fl_error *error)
{
    const fl_payload_options *options = &payload->options;
    fl_port *near = &payload->near, *far = &payload->far;
    if (!check_no_digest(payload->scenario, error) ||
        !(options->kind == FL_CARRIED_UDP
              ? fl_udp_open(near, far, options->from, options->to, options->insecure, error)
              : fl_tun_open(near, far, options->from, error)))
        return false;
    fprintf(stderr, "Carrying %s from %s to %s\n", options->kind == FL_CARRIED_UDP ? "UDP" : "IP",
            near->name, far->name);
    payload->settings.live = true;
    payload->settings.queue_bytes = options->queue_bytes;
    payload->gateway = fl_gateway_create(near, far, options->return_delay_s, error);
    return payload->gateway &&
           leave_for_transmitter(payload, fl_gateway_source(payload->gateway), error);
}

fl_payload *fl_payload_open(const fl_payload_options *options, fl_scenario *scenario,
                            fl_error *error)
{
    fl_payload *payload = fl_alloc(1, sizeof *payload);
    *payload = (fl_payload){
        .options = *options,
        .scenario = scenario,
        .settings = FADELINK__PAYLOAD__INIT,
        .files = {.input = -1, .output = -1},
        .near = {.descriptor = -1},
        .far = {.descriptor = -1},
    };
    payload->settings.descriptor = -1;
    scenario->payload = &payload->settings;
    if (options->kind == FL_CARRIED_FILE ? open_files(payload, error) : open_ports(payload, error))
        return payload;
    fl_payload_close(payload);
    return NULL;
}

void fl_payload_close(fl_payload *payload)
{
    if (!payload)
        return;
    payload->scenario->payload = NULL;
    const int descriptors[] = {payload->settings.descriptor, payload->near.descriptor,
                               payload->far.descriptor};
    for (size_t i = 0; i < FL_COUNT(descriptors); i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    fl_gateway_destroy(payload->gateway);
    fl_gaps_destroy(&payload->gaps);
    fl_file_pair_close(&payload->files);
    free(payload);
}

static bool take_segment(fl_payload *payload, const fl_rx_record *record, fl_error *error)
{
    fl_file_segment segment;
    const uint8_t *bytes = record->report->crc_ok
                               ? fl_file_segment_read(&segment, record->payload.data,
                                                      record->payload.len, payload->files.bytes)
                               : NULL;
    if (!bytes)
        return true;
    if (!fl_file_pair_write(&payload->files, segment, bytes, error))
        return false;
    fl_gaps_fill(&payload->gaps, segment);
    payload->carried->missing_bytes = payload->gaps.missing_bytes;
    return true;
}

/* The run ends with a frame that depends only on the receiver's records, so it repeats exactly,
 * however far ahead the nodes have got. */
static bool take_record(void *context, const fl_rx_record *record, fl_error *error)
{
    fl_payload *payload = context;
    const fl_timing *timing = &fl_results_summary(payload->results)->timing;
    const uint64_t period = record->report->period;
    if (period < timing->delay_frames || period >= timing->periods)
        return true;
    if (payload->gateway) {
        fl_gateway_take(payload->gateway, record);
        return true;
    }
    if (!take_segment(payload, record, error))
        return false;
    if (payload->gaps.missing_bytes)
        return true;
    if (!fl_file_pair_keep(&payload->files, error))
        return false;
    payload->carried->intact = true;
    fl_results_stop_after(payload->results, period - timing->delay_frames + 1);
    return true;
}

void fl_payload_attach(fl_payload *payload, fl_loop *loop, fl_results *results)
{
    if (!payload)
        return;
    payload->results = results;
    payload->carried = fl_results_carry(results, take_record, payload);
    payload->carried->kind = payload->options.kind;
    payload->carried->file_bytes = payload->carried->missing_bytes = payload->files.bytes;
    if (payload->gateway)
        fl_gateway_attach(payload->gateway, loop, payload->carried);
}

void fl_payload_detach(fl_payload *payload, fl_loop *loop)
{
    if (payload && payload->gateway)
        fl_gateway_detach(payload->gateway, loop);
}

bool fl_payload_serve(fl_payload *payload, fl_error *error)
{
    return !payload || !payload->gateway || fl_gateway_serve(payload->gateway, error);
}

bool fl_payload_check(const fl_payload *payload, fl_error *error)
{
    if (!payload || !fl_carried_fell_short(payload->carried))
        return true;
    return fl_fail(error, FL_EXPECTATION_FAILED,
                   "%" PRIu64 " of %" PRIu64 " bytes are missing, so %s was not written%s",
                   payload->carried->missing_bytes, payload->files.bytes, payload->options.to,
                   fl_results_summary(payload->results)->stopped
                       ? ""
                       : "; the scenario's duration is the time limit: raise it, or lift it with "
                         "--set duration=forever");
}
