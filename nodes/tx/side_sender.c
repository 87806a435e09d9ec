#include "nodes/tx/side_sender.h"

#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/modem/code/bits.h"

fl_side_sender fl_side_sender_create(const fl_scenario *scenario, const fl_modem *modem)
{
    if (!modem->has_side_channel)
        return (fl_side_sender){.modem = modem};
    const double draw = fl_random_uniform((fl_random){scenario->seed, FL_STREAM_STEALING}, 0);
    return (fl_side_sender){
        .modem = modem,
        .writer = fl_message_writer_create(),
        .bits = fl_alloc(modem->frame.data_symbols, 2),
        .packed = fl_alloc(modem->frame.data_symbols, 1),
        .steal_offset =
            scenario->link->side_channel->blind ? (unsigned)(draw * FL_MAX_STEAL_PERIOD) : 0,
    };
}

void fl_side_sender_destroy(fl_side_sender *sender)
{
    fl_message_writer_destroy(sender->writer);
    free(sender->bits);
    free(sender->packed);
}

void fl_side_sender_poll(fl_side_sender *sender, fl_timeline *timeline, uint64_t sample)
{
    fl_occurrence due;
    while (sender->writer && !fl_message_writer_busy(sender->writer) &&
           fl_timeline_next(timeline, sample + 1, &due))
        if (due.event->setting == FL_SETTING(MESSAGE))
            fl_message_writer_start(sender->writer, due.event->text);
}

bool fl_side_sender_can_announce(const fl_side_sender *sender, uint32_t mode)
{
    return sender->modem->modes[mode].side_bits >= FL_STATUS_BITS &&
           !fl_message_writer_busy(sender->writer);
}

void fl_side_sender_fill(fl_side_sender *sender, uint32_t next_mode, fl_tx_record *record)
{
    const size_t count = sender->modem->modes[record->mode].side_bits;
    if (!count)
        return;
    fl_status_word_write((fl_status_word){next_mode, record->power_db}, sender->modem->scrambler,
                         sender->bits, count);
    const bool was_busy = fl_message_writer_busy(sender->writer);
    fl_message_writer_fill(sender->writer, sender->bits, count);
    record->message_sent = was_busy && !fl_message_writer_busy(sender->writer);

    fl_pack_bits(sender->bits, 1, count, sender->packed);
    record->side_bits = (uint32_t)count;
    record->side = (ProtobufCBinaryData){(count + 7) / 8, sender->packed};
}
