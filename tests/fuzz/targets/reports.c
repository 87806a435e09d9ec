/* A Reports message, whose run's id picks the controller. Whatever passes the transmitter's check
 * must leave it with a real mode, a power within its limits and finite samples. */
#include <math.h>

#include "nodes/base/memory.h"
#include "nodes/modem/mode.h"
#include "nodes/tx/tx.h"
#include "nodes/wire/packed.h"
#include "tests/fuzz/scenarios.h"

#define LINK "link: {frame_symbols: 256, feedback_delay: 0s, side_channel: switch}\n"

static const char *const texts[] = {
    LINK "transmitter: {controller: predictive}",
    LINK "transmitter: {controller: threshold, fallback_after: 2}",
    LINK "transmitter: {adapt: once}",
    LINK "transmitter: {adapt: power, power_table: [{below: 0.1, step: -1dB}, {step: 2dB}]}",
};

static void step(fl_tx *tx, const Fadelink__Transmitter *settings, const fl_report *report)
{
    fl_cf32 samples[256];
    const fl_tx_record *sent = fl_tx_step(tx, report, samples);
    REQUIRE(sent->mode != FL_NO_MODE && sent->mode <= FL_MODES);
    REQUIRE(sent->power_db >= settings->min_power_db && sent->power_db <= settings->max_power_db);
    REQUIRE(isfinite(samples[255].re) && isfinite(samples[255].im));
}

void fuzz_reports(fuzz_input input)
{
    Fadelink__Reports *message = fl_unpack(&fadelink__reports__descriptor, input.bytes, input.size);
    if (!message)
        return;
    static fl_scenario *scenarios[FL_COUNT(texts)];
    const size_t choice = message->run_id % FL_COUNT(texts);
    if (!scenarios[choice])
        scenarios[choice] = fuzz_load(texts[choice]);

    fl_error error = {0};
    fl_tx *tx = fl_tx_create(scenarios[choice], &error);
    REQUIRE_DONE(tx != NULL, &error);
    step(tx, scenarios[choice]->transmitter, NULL);
    for (size_t i = 0; i < message->n_reports && fl_tx_can_take(message->reports[i]); i++) {
        message->reports[i]->period = i;
        step(tx, scenarios[choice]->transmitter, message->reports[i]);
    }
    fl_tx_destroy(tx);
    fl_unpacked_free(message);
}
