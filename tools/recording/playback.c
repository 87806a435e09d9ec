#include "tools/recording/playback.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/rx/rx.h"

typedef struct {
    fl_source *source;
    uint64_t left;
    fl_cf32 *period;
    size_t period_samples, filled;
} intake;

/* Leaves the period short at the end of the samples, or at a fault. */
static bool fill_period(intake *in, fl_error *error)
{
    const size_t wanted = in->left < in->period_samples ? in->left : in->period_samples;
    fl_chunk chunk = {.count = 1};
    for (in->filled = 0; in->filled < wanted && chunk.count; in->filled += chunk.count) {
        const size_t room = wanted - in->filled;
        if (!fl_source_read(in->source, room < FL_CHUNK_SAMPLES ? room : FL_CHUNK_SAMPLES, &chunk,
                            error))
            return false;
        if (chunk.count)
            memcpy(in->period + in->filled, chunk.samples, chunk.count * sizeof *in->period);
        in->left -= chunk.count;
    }
    return true;
}

static bool decode(fl_rx *rx, intake *in, fl_frame_taker *take, void *context, fl_error *error)
{
    const size_t symbols = in->period_samples;
    const uint64_t first = in->source->position;
    bool sound = true;
    do {
        sound = fill_period(in, error);
        memset(in->period + in->filled, 0, (symbols - in->filled) * sizeof *in->period);
        const fl_rx_record *record = fl_rx_step(rx, in->period, NULL);
        const size_t end = fl_rx_frame_end(rx);
        const uint64_t frame_end = in->source->position - in->filled + end;
        if (end && end <= in->filled && frame_end >= first + symbols &&
            !take(context, frame_end - symbols, record, error))
            return false;
    } while (sound && in->filled == symbols);
    return sound;
}

bool fl_play_back(const fl_scenario *scenario, fl_source *source, uint64_t most_samples,
                  fl_frame_taker *take, void *context, fl_error *error)
{
    /* Nobody is there to tell an ideal receiver the truth. Its frames have the pilots, though. */
    Fadelink__Receiver settings = *scenario->receiver;
    if (settings.sync == FL_SYNC(IDEAL))
        settings.sync = FL_SYNC(ASSISTED);
    fl_rx *rx = fl_rx_create(scenario->link, &settings, error);
    if (!rx)
        return false;
    const size_t symbols = scenario->link->frame_symbols;
    intake in = {source, most_samples, fl_alloc(symbols, sizeof(fl_cf32)), symbols, 0};
    const bool done = decode(rx, &in, take, context, error);
    free(in.period);
    fl_rx_destroy(rx);
    return done;
}
