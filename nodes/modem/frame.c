#include "nodes/modem/frame.h"

#include <math.h>
#include <string.h>

#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"

enum {
    /* With the unique word, this takes 122 of the default frame's 2048 symbols: just under 6%. */
    WIDEST_PILOT_SPACING = 27,
    /* A short frame packs them closer, as fewer would not find the frequency at 1 dB. */
    FEWEST_PILOTS = 32,
};

fl_frame fl_frame_layout(size_t symbols, bool with_pilots)
{
    const size_t body = symbols - FL_WORD_SYMBOLS;
    fl_frame frame = {.symbols = symbols, .data_symbols = body, .first_pilot = symbols};
    if (with_pilots) {
        const size_t spacing = body / FEWEST_PILOTS;
        frame.pilot_spacing = spacing < WIDEST_PILOT_SPACING ? spacing : WIDEST_PILOT_SPACING;
        frame.pilots = body / frame.pilot_spacing;
        frame.first_pilot = symbols - 1 - (frame.pilots - 1) * frame.pilot_spacing;
        frame.data_symbols -= frame.pilots;
    }
    return frame;
}

fl_frame fl_frame_create(size_t symbols, bool with_pilots)
{
    fl_frame frame = fl_frame_layout(symbols, with_pilots);
    const size_t count = FL_WORD_SYMBOLS + frame.pilots;
    const float level = sqrtf(0.5F);
    frame.known = fl_alloc(count, sizeof *frame.known);
    for (size_t i = 0; i < count; i++) {
        uint8_t bits = 0;
        fl_random_bytes((fl_random){0, FL_STREAM_PILOTS}, i, &bits, 1);
        frame.known[i] = (fl_cf32){bits & 1 ? level : -level, bits & 2 ? level : -level};
    }
    return frame;
}

void fl_frame_destroy(fl_frame *frame)
{
    free(frame->known);
}

size_t fl_frame_data_before(const fl_frame *frame, size_t position)
{
    const size_t pilots = position > frame->first_pilot
                              ? (position - frame->first_pilot - 1) / frame->pilot_spacing + 1
                              : 0;
    return position > FL_WORD_SYMBOLS ? position - FL_WORD_SYMBOLS - pilots : 0;
}

/* The data symbols between a pilot and the known symbol before it. The run after the last pilot is
 * empty, unless there are no pilots. */
static size_t run_before(const fl_frame *frame, size_t pilot)
{
    return pilot == 0              ? frame->first_pilot - FL_WORD_SYMBOLS
           : pilot < frame->pilots ? frame->pilot_spacing - 1
                                   : 0;
}

void fl_frame_assemble(const fl_frame *frame, const fl_cf32 *data, float amplitude,
                       fl_cf32 *samples)
{
    memcpy(samples, frame->known, FL_WORD_SYMBOLS * sizeof *samples);
    size_t position = FL_WORD_SYMBOLS;
    for (size_t pilot = 0; position < frame->symbols; pilot++) {
        const size_t run = run_before(frame, pilot);
        memcpy(samples + position, data, run * sizeof *data);
        data += run;
        position += run;
        if (pilot < frame->pilots)
            samples[position++] = frame->known[FL_WORD_SYMBOLS + pilot];
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < position; i++)
        samples[i] = fl_cscale(samples[i], amplitude);
}

void fl_frame_extract(const fl_frame *frame, const fl_cf32 *samples, fl_cf32 *data)
{
    size_t position = FL_WORD_SYMBOLS;
    for (size_t pilot = 0; position < frame->symbols; pilot++) {
        const size_t run = run_before(frame, pilot);
        memcpy(data, samples + position, run * sizeof *data);
        data += run;
        position += run + 1;
    }
}
