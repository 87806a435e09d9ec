#include "channel/shell.h"

#include "channel/channel.h"
#include "nodes/wire/telemetry.h"

static bool pass_block(const fl_node *node, fl_channel *channel, fl_block *block, fl_error *error)
{
    if (!fl_shell_receive_block(node->shell, block, error))
        return false;
    for (size_t i = 0; i < block->periods; i++) {
        const fl_channel_period period = fl_channel_step(channel, fl_block_period(block, i), NULL);
        block->feedback_lost[i] = period.feedback_lost;
        fl_telemetry_add_channel(node->telemetry, period.record);
    }
    return fl_shell_send(node->shell, fl_block_seal(block), block->periods, error);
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
    fl_block block;
    fl_block_init(&block, node->run_id, &node->timing);
    bool going = true;
    while (going && !fl_block_is_last(&block))
        going = pass_block(node, channel, &block, error);
    fl_block_free(&block);
    fl_channel_destroy(channel);
    return going;
}
