#include "tools/run/feed.h"

#include "nodes/wire/packed.h"

bool fl_feed_results(fl_results *results, const void *telemetry, size_t size, fl_error *error)
{
    Fadelink__Telemetry *records = fl_unpack(&fadelink__telemetry__descriptor, telemetry, size);
    if (!records)
        return fl_fail(error, FL_RUN_BROKE, "a telemetry message is malformed");
    bool added = true;
    for (size_t i = 0; added && i < records->n_tx; i++)
        added = fl_results_add_tx(results, records->tx[i], error);
    for (size_t i = 0; added && i < records->n_channel; i++)
        added = fl_results_add_channel(results, records->channel[i], error);
    for (size_t i = 0; added && i < records->n_rx; i++)
        added = fl_results_add_rx(results, records->rx[i], error);
    fl_unpacked_free(records);
    return added;
}
