#include "nodes/wire/telemetry.h"

/* The casts are safe: protobuf-c has no const in its structs, but packing changes nothing. */

void fl_telemetry_add_tx(fl_packed *telemetry, const fl_tx_record *record)
{
    Fadelink__Telemetry one = FADELINK__TELEMETRY__INIT;
    one.n_tx = 1;
    one.tx = (fl_tx_record *[]){(fl_tx_record *)record};
    fl_packed_add(telemetry, &one.base);
}

void fl_telemetry_add_rx(fl_packed *telemetry, const fl_rx_record *record, const fl_cf32 *samples,
                         size_t count)
{
    fl_rx_record whole = *record;
    whole.samples = (ProtobufCBinaryData){count * sizeof *samples, (uint8_t *)samples};
    Fadelink__Telemetry one = FADELINK__TELEMETRY__INIT;
    one.n_rx = 1;
    one.rx = (fl_rx_record *[]){&whole};
    fl_packed_add(telemetry, &one.base);
}

void fl_telemetry_add_channel(fl_packed *telemetry, const fl_channel_record *record)
{
    Fadelink__Telemetry one = FADELINK__TELEMETRY__INIT;
    one.n_channel = record ? 1 : 0;
    one.channel = (fl_channel_record *[]){(fl_channel_record *)record};
    fl_packed_add(telemetry, &one.base);
}
