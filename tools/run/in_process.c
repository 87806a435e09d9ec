#include "tools/run/in_process.h"

#include "channel/channel.h"
#include "nodes/base/memory.h"
#include "nodes/rx/rx.h"
#include "nodes/tx/external_shell.h"
#include "nodes/tx/payload_shell.h"
#include "nodes/tx/tx.h"
#include "nodes/wire/feedback.h"
#include "nodes/wire/telemetry.h"
#include "tools/run/feed.h"

typedef struct {
    uint32_t mode;
    double power_db;
} sent_frame;

typedef struct {
    fl_timing timing;
    fl_tx *tx;
    fl_external external;
    fl_near_end near_end;
    fl_channel *channel;
    fl_rx *rx;
    fl_feedback feedback;
    fl_cf32 *samples;
    fl_packed telemetry;

    /* For `sync: ideal` only; else NULL. */
    fl_cf32 *gains;
    sent_frame *in_channel; /* a ring of delay_frames + 1 */
} whole_link;

static bool open_link(whole_link *link, const fl_scenario *scenario, fl_error *error)
{
    *link = (whole_link){.timing = fl_timing_of(scenario)};
    link->near_end = fl_near_end_open(scenario);
    link->feedback = fl_feedback_start(&link->timing);
    link->samples = fl_alloc(link->timing.frame_symbols, sizeof *link->samples);
    if (scenario->receiver->sync == FL_SYNC(IDEAL)) {
        link->gains = fl_alloc(link->timing.frame_symbols, sizeof *link->gains);
        link->in_channel = fl_alloc(link->timing.delay_frames + 1, sizeof *link->in_channel);
    }
    link->tx = fl_tx_create(scenario, error);
    link->channel = link->tx ? fl_channel_create(scenario, error) : NULL;
    link->rx = link->channel ? fl_rx_create(scenario->link, scenario->receiver, error) : NULL;
    return link->rx != NULL;
}

static void close_link(whole_link *link)
{
    if (link->rx)
        fl_rx_destroy(link->rx);
    if (link->channel)
        fl_channel_destroy(link->channel);
    if (link->tx)
        fl_tx_destroy(link->tx);
    fl_near_end_close(&link->near_end);
    fl_feedback_free(&link->feedback);
    fl_packed_free(&link->telemetry);
    free(link->samples);
    free(link->gains);
    free(link->in_channel);
}

/* The slot after this period's was filled delay_frames periods ago, by the frame that ends now.
 * Until then it holds zeros, which is FL_NO_MODE. */
static fl_rx_truth truth_of(whole_link *link, uint64_t period, const fl_tx_record *sent)
{
    const uint64_t slots = link->timing.delay_frames + 1;
    link->in_channel[period % slots] = (sent_frame){sent->mode, sent->power_db};
    const sent_frame ending = link->in_channel[(period + 1) % slots];
    return (fl_rx_truth){
        .gains = link->gains,
        .delay_samples = link->timing.delay_samples,
        .mode = ending.mode,
        .power_db = ending.power_db,
    };
}

static bool step(whole_link *link, uint64_t period, fl_results *results, fl_error *error)
{
    const fl_report *report = fl_feedback_next(&link->feedback);
    if (!fl_external_consult(&link->external, report, error))
        return false;
    const fl_tx_record *sent =
        fl_near_end_step(&link->near_end, link->tx, report, link->samples, error);
    if (!sent)
        return false;
    const fl_channel_period passed = fl_channel_step(link->channel, link->samples, link->gains);
    const fl_rx_truth truth = link->gains ? truth_of(link, period, sent) : (fl_rx_truth){0};
    const fl_rx_record *received = fl_rx_step(link->rx, link->samples, link->gains ? &truth : NULL);

    const fl_report heard = fl_report_as_heard(received->report, passed.feedback_lost);
    fl_feedback_add(&link->feedback, &heard);

    link->telemetry.size = 0;
    fl_telemetry_add_tx(&link->telemetry, sent);
    fl_telemetry_add_channel(&link->telemetry, passed.record);
    fl_telemetry_add_rx(&link->telemetry, received, link->samples,
                        fl_results_are_recorded(results) ? link->timing.frame_symbols : 0);
    return fl_feed_results(results, link->telemetry.bytes, link->telemetry.size, error);
}

bool fl_run_in_process(const fl_scenario *scenario, fl_results *results, fl_period_hook *hook,
                       fl_waiting_hook *waiting, void *context, fl_error *error)
{
    whole_link link;
    bool going = open_link(&link, scenario, error) &&
                 fl_external_open(&link.external, scenario, link.tx,
                                  (fl_wait_hook){waiting, context}, error);
    /* The results' timing, unlike the link's, follows a stop by hand. */
    const fl_timing *timing = &fl_results_summary(results)->timing;
    for (uint64_t period = 0; going && period < timing->periods; period++)
        going = (!hook || hook(context, &(fl_cores){period, link.tx, link.channel}, error)) &&
                step(&link, period, results, error);
    going = fl_external_close(&link.external, going, error);
    close_link(&link);
    return going;
}
