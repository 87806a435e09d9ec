/* A Telemetry message, into the scorer. Whatever was scored must give a summary that is JSON, and a
 * folder that the report can read. */
#include <jansson.h>
#include <stdlib.h>

#include "nodes/wire/packed.h"
#include "tests/fuzz/scenarios.h"
#include "tools/report/report.h"
#include "tools/run/feed.h"

/* Numbers count from the one that is due, or few records would get past the first check. */
static void number_records(Fadelink__Telemetry *records)
{
    for (size_t i = 0; i < records->n_tx; i++)
        records->tx[i]->frame += i;
    for (size_t i = 0; i < records->n_channel; i++)
        records->channel[i]->frame += i;
    for (size_t i = 0; i < records->n_rx; i++)
        if (records->rx[i]->report)
            records->rx[i]->report->period += i;
}

static void require_readable(fl_results *results)
{
    fl_error error = {0};
    REQUIRE_DONE(fl_results_finish(results, 1, &error), &error);
    REQUIRE_DONE(fl_report_write_in(".", &error), &error);
    FILE *file = tmpfile();
    fl_results_print_json(results, file);
    rewind(file);
    json_t *summary = json_loadf(file, JSON_DECODE_INT_AS_REAL, NULL);
    REQUIRE(json_is_object(summary));
    json_decref(summary);
    fl_results_print_text(results, file);
    fclose(file);
}

void fuzz_telemetry(fuzz_input input)
{
    static fl_scenario *scenario;
    if (!scenario)
        scenario = fuzz_load("duration: 4ms\nlink: {frame_symbols: 256}\n"
                             "timeline: [{at: 1ms, loss: 3dB}]\n"
                             "expect: [fer < 1%, mean(power_db) < 0dB, snr_db > 3dB]");
    Fadelink__Telemetry *records =
        fl_unpack(&fadelink__telemetry__descriptor, input.bytes, input.size);
    if (!records)
        return;
    number_records(records);
    fl_packed packed = {0};
    fl_packed_add(&packed, &records->base);
    fl_unpacked_free(records);

    fl_error error = {0};
    fl_results *results = fl_results_create(scenario, ".", &error);
    REQUIRE_DONE(results && fl_results_start_files(results, &error), &error);
    if (!fl_feed_results(results, packed.bytes, packed.size, &error))
        fuzz_require_refusal(&error, FL_RUN_BROKE);
    if (fl_results_progress(results).frames)
        require_readable(results);
    fl_results_destroy(results);
    fl_packed_free(&packed);
}
