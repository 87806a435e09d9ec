#include "nodes/tx/shell.h"

#include <inttypes.h>

#include "nodes/tx/external_shell.h"
#include "nodes/tx/payload_shell.h"
#include "nodes/tx/tx.h"
#include "nodes/wire/feedback.h"
#include "nodes/wire/telemetry.h"

typedef struct {
    const fl_node *node;
    fl_tx *core;
    fl_external external;
    fl_near_end near_end;
    fl_feedback feedback;
    fl_packet received;
    fl_batch batch;
} transmitter;

static uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static bool take_report(fl_feedback *feedback, const fl_report *report, fl_error *error)
{
    if (report->period != feedback->reports)
        return fl_fail(error, FL_RUN_BROKE,
                       "a report was lost or repeated: period %" PRIu64 " came where %" PRIu64
                       " was due",
                       report->period, feedback->reports);
    if (report->period >= feedback->frames)
        return fl_fail(error, FL_RUN_BROKE, "a report came before its period was sent");
    if (!fl_tx_can_take(report))
        return fl_fail(error, FL_RUN_BROKE, "a report holds a value out of range");
    fl_feedback_add(feedback, report);
    return true;
}

static bool take_reports(transmitter *tx, fl_error *error)
{
    Fadelink__Reports *message =
        fl_packet_unpack_head(&tx->received, &fadelink__reports__descriptor);
    if (!message)
        return fl_fail(error, FL_RUN_BROKE, "a report message is malformed");
    bool valid = message->run_id == tx->node->run_id ||
                 fl_fail(error, FL_RUN_BROKE, "a report message belongs to another run");
    for (size_t i = 0; valid && i < message->n_reports; i++)
        valid = take_report(&tx->feedback, message->reports[i], error);
    fl_unpacked_free(message);
    return valid;
}

/* Takes every report that has arrived, and waits until a frame can be built. */
static bool gather_reports(transmitter *tx, fl_error *error)
{
    for (bool going = true; going;) {
        if (fl_shell_try_receive(tx->node->shell, &tx->received))
            going = take_reports(tx, error);
        else if (fl_feedback_ready(&tx->feedback) > 0)
            return true;
        else
            going = fl_shell_wait(tx->node->shell, FL_NEVER, error);
    }
    return false;
}

/* Each message costs several wake-ups, but one that held all D frames would leave two nodes idle
 * while the third worked. Two halves measure best on two cores. */
static uint64_t batch_limit(const fl_timing *timing)
{
    return smaller((timing->feedback_frames + 1) / 2, fl_batch_capacity(timing));
}

static bool send_batch(transmitter *tx, fl_error *error)
{
    const fl_node *node = tx->node;
    if (!gather_reports(tx, error))
        return false;
    const uint64_t left = node->timing.periods - tx->feedback.frames;
    const uint64_t ready = smaller(fl_feedback_ready(&tx->feedback), left);
    size_t count;
    if (!fl_shell_pace(node->shell, smaller(ready, batch_limit(&node->timing)), &count, error))
        return false;

    fl_batch_allocate(&tx->batch, count);
    for (size_t i = 0; i < count; i++) {
        const fl_report *report = fl_feedback_next(&tx->feedback);
        if (!fl_external_consult(&tx->external, report, error))
            return false;
        const fl_tx_record *record = fl_near_end_step(&tx->near_end, tx->core, report,
                                                      fl_batch_period(&tx->batch, i), error);
        if (!record)
            return false;
        fl_telemetry_add_tx(node->telemetry, record);
    }
    return fl_shell_send(node->shell, fl_batch_seal(&tx->batch), count, error);
}

static bool attend(void *shell, fl_error *error)
{
    return fl_shell_wait(shell, 0, error);
}

static void take_event(void *core, fl_event *event)
{
    fl_tx_start_event(core, event);
}

bool fl_tx_work(const fl_node *node, fl_error *error)
{
    transmitter tx = {
        .node = node,
        .core = fl_tx_create(node->scenario, error),
        .feedback = fl_feedback_start(&node->timing),
    };
    if (!tx.core)
        return false;
    fl_shell_take_events(node->shell, take_event, tx.core);
    tx.near_end = fl_near_end_open(node->scenario);
    fl_packet_init(&tx.received);
    fl_batch_init(&tx.batch, node->run_id, &node->timing);
    bool going = fl_external_open(&tx.external, node->scenario, tx.core,
                                  (fl_wait_hook){attend, node->shell}, error);
    while (going && !fl_batch_is_last(&tx.batch))
        going = send_batch(&tx, error);
    /* A run that is stopped by hand is complete when the launcher dismisses the node as done. */
    going = fl_external_close(&tx.external, going || error->status == FL_DONE, error) && going;
    fl_batch_free(&tx.batch);
    fl_packet_free(&tx.received);
    fl_feedback_free(&tx.feedback);
    fl_near_end_close(&tx.near_end);
    fl_tx_destroy(tx.core);
    return going;
}
