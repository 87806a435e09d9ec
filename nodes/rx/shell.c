#include "nodes/rx/shell.h"

#include "nodes/rx/rx.h"
#include "nodes/wire/feedback.h"
#include "nodes/wire/telemetry.h"

typedef struct {
    fl_rx *core;
    fl_batch batch;
    fl_packed reports;
    fl_packet reply;
} receiver;

static void add_report(fl_packed *reports, uint64_t run_id, fl_report *report)
{
    Fadelink__Reports one = FADELINK__REPORTS__INIT;
    one.run_id = run_id;
    one.n_reports = 1;
    one.reports = &report;
    fl_packed_add(reports, &one.base);
}

static bool answer_batch(const fl_node *node, receiver *rx, fl_error *error)
{
    if (!fl_shell_receive_batch(node->shell, &rx->batch, error))
        return false;
    for (size_t i = 0; i < rx->batch.periods; i++) {
        const fl_rx_record *record = fl_rx_step(rx->core, fl_batch_period(&rx->batch, i), NULL);
        fl_telemetry_add_rx(node->telemetry, record, fl_batch_period(&rx->batch, i),
                            node->recording ? node->timing.frame_symbols : 0);
        fl_report heard = fl_report_as_heard(record->report, rx->batch.feedback_lost[i]);
        add_report(&rx->reports, node->run_id, &heard);
    }
    fl_part_take(&rx->reply.head, &rx->reports);
    return fl_shell_send(node->shell, &rx->reply, rx->batch.periods, error);
}

bool fl_rx_work(const fl_node *node, fl_error *error)
{
    receiver rx = {.core = fl_rx_create(node->scenario->link, node->scenario->receiver, error)};
    if (!rx.core)
        return false;
    fl_batch_init(&rx.batch, node->run_id, &node->timing);
    fl_packet_init(&rx.reply);
    bool going = true;
    while (going && !fl_batch_is_last(&rx.batch))
        going = answer_batch(node, &rx, error);
    fl_packet_free(&rx.reply);
    fl_packed_free(&rx.reports);
    fl_batch_free(&rx.batch);
    fl_rx_destroy(rx.core);
    return going;
}
