#include "nodes/rx/shell.h"

#include "nodes/rx/rx.h"
#include "nodes/wire/feedback.h"
#include "nodes/wire/telemetry.h"

typedef struct {
    fl_rx *core;
    fl_block block;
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

static bool answer_block(const fl_node *node, receiver *rx, fl_error *error)
{
    if (!fl_shell_receive_block(node->shell, &rx->block, error))
        return false;
    for (size_t i = 0; i < rx->block.periods; i++) {
        const fl_rx_record *record = fl_rx_step(rx->core, fl_block_period(&rx->block, i), NULL);
        fl_telemetry_add_rx(node->telemetry, record, fl_block_period(&rx->block, i),
                            node->recording ? node->timing.frame_symbols : 0);
        fl_report heard = fl_report_as_heard(record->report, rx->block.feedback_lost[i]);
        add_report(&rx->reports, node->run_id, &heard);
    }
    fl_part_take(&rx->reply.head, &rx->reports);
    return fl_shell_send(node->shell, &rx->reply, rx->block.periods, error);
}

bool fl_rx_work(const fl_node *node, fl_error *error)
{
    receiver rx = {.core = fl_rx_create(node->scenario->link, node->scenario->receiver, error)};
    if (!rx.core)
        return false;
    fl_block_init(&rx.block, node->run_id, &node->timing);
    fl_packet_init(&rx.reply);
    bool going = true;
    while (going && !fl_block_is_last(&rx.block))
        going = answer_block(node, &rx, error);
    fl_packet_free(&rx.reply);
    fl_packed_free(&rx.reports);
    fl_block_free(&rx.block);
    fl_rx_destroy(rx.core);
    return going;
}
