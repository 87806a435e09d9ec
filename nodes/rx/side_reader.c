#include "nodes/rx/side_reader.h"

#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/code/bits.h"
#include "nodes/modem/side/status_word.h"

fl_side_reader fl_side_reader_create(const fl_modem *modem)
{
    if (!modem->has_side_channel)
        return (fl_side_reader){.modem = modem};
    return (fl_side_reader){modem, fl_message_reader_create(),
                            fl_alloc(modem->frame.data_symbols, 2),
                            fl_alloc(modem->frame.data_symbols, 1)};
}

void fl_side_reader_destroy(fl_side_reader *reader)
{
    fl_message_reader_destroy(reader->messages);
    free(reader->bits);
    free(reader->packed);
}

static void record_raw_bits(fl_side_reader *reader, const int8_t *side, size_t count,
                            fl_rx_record *record)
{
    for (size_t i = 0; i < count; i++)
        reader->bits[i] = side[i] > 0;
    fl_pack_bits(reader->bits, 1, count, reader->packed);
    record->side = (ProtobufCBinaryData){(count + 7) / 8, reader->packed};
}

void fl_side_reader_take(fl_side_reader *reader, const fl_reading *reading, uint32_t expected_mode,
                         fl_rx_record *record)
{
    if (!reader->messages)
        return;
    const fl_modem *modem = reader->modem;
    const size_t count = modem->modes[reading->mode].side_bits;
    fl_report *report = record->report;
    record_raw_bits(reader, reading->side, count, record);

    const char *text =
        report->locked
            ? fl_message_reader_take(reader->messages, reading->side, count)
            : fl_message_reader_take(reader->messages, NULL, modem->modes[expected_mode].side_bits);
    if (text)
        report->message = (ProtobufCBinaryData){strlen(text), (uint8_t *)text};

    fl_status_word status;
    if (report->locked && fl_status_word_read(reading->side, count, modem->scrambler, &status)) {
        report->announced_mode = status.next_mode;
        report->power_echoed = !isnan(status.power_db);
        report->echoed_power_db = report->power_echoed ? status.power_db : 0;
    }
}
