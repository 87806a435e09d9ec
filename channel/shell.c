#include "channel/shell.h"

#include "channel/channel.h"
#include "nodes/wire/telemetry.h"

static bool pass_batch(const fl_node *node, fl_channel *channel, fl_batch *batch, fl_error *error)
{
    if (!fl_shell_receive_batch(node->shell, batch, error))
        return false;
    for (size_t i = 0; i < batch->periods; i++) {
        const fl_channel_period period = fl_channel_step(channel, fl_batch_period(batch, i), NULL);
        batch->feedback_lost[i] = period.feedback_lost;
        fl_telemetry_add_channel(node->telemetry, period.record);
    }
    return fl_shell_send(node->shell, fl_batch_seal(batch), batch->periods, error);
}

static void take_event(void *channel, fl_event *event)
{
    fl_channel_start_event(channel, event);
}

bool fl_channel_work(const fl_node *node, fl_error *error)
{
    fl_channel *channel = fl_channel_create(node->scenario, error);
    if (!channel)
        return false;
    fl_shell_take_events(node->shell, take_event, channel);
    fl_batch batch;
    fl_batch_init(&batch, node->run_id, &node->timing);
    bool going = true;
    while (going && !fl_batch_is_last(&batch))
        going = pass_batch(node, channel, &batch, error);
    fl_batch_free(&batch);
    fl_channel_destroy(channel);
    return going;
}
