#include "nodes/modem/sync/pilots.h"

#include <float.h>

enum {
    HALF_WORD = FL_WORD_SYMBOLS / 2,
};

size_t fl_pilot_sightings(const fl_frame *frame)
{
    return 2 + frame->pilots;
}

static fl_sighting sight_half_word(const fl_frame *frame, const fl_cf32 *samples, size_t first)
{
    fl_cf32 sum = {0, 0};
    for (size_t i = first; i < first + HALF_WORD; i++)
        sum = fl_cadd(sum, fl_cmul_conj(samples[i], frame->known[i]));
    return (fl_sighting){(float)first + (HALF_WORD - 1) / 2.0F, HALF_WORD,
                         fl_cscale(sum, 1.0F / HALF_WORD)};
}

void fl_sight_pilots(fl_carrier *carrier, const fl_frame *frame, const fl_cf32 *samples)
{
    fl_carrier_begin(carrier, fl_pilot_sightings(frame));
    carrier->sightings[0] = sight_half_word(frame, samples, 0);
    carrier->sightings[1] = sight_half_word(frame, samples, HALF_WORD);
    for (size_t pilot = 0; pilot < frame->pilots; pilot++) {
        const size_t position = fl_frame_pilot_position(frame, pilot);
        carrier->sightings[2 + pilot] =
            (fl_sighting){(float)position, 1,
                          fl_cmul_conj(samples[position], frame->known[FL_WORD_SYMBOLS + pilot])};
    }
}

double fl_pilot_carrier(fl_carrier *carrier, const fl_frame *frame, const fl_cf32 *samples)
{
    fl_sight_pilots(carrier, frame, samples);
    fl_carrier_acquire(carrier, (double)frame->pilot_spacing);
    fl_carrier_fit(carrier);
    /* The fit took up some of the noise, and so holds it as well as the signal. */
    const double noise = carrier->misfit / ((double)carrier->count - carrier->freedom) + DBL_MIN;
    const double known = (double)(FL_WORD_SYMBOLS + frame->pilots);
    return fl_carrier_power(carrier) / noise - carrier->freedom / known;
}

double fl_word_snr(const fl_frame *frame, const fl_cf32 *samples)
{
    double differences = 0;
    for (size_t i = 1; i < FL_WORD_SYMBOLS; i++)
        differences += (double)fl_cnorm(fl_csub(fl_cmul_conj(samples[i], frame->known[i]),
                                                fl_cmul_conj(samples[i - 1], frame->known[i - 1])));
    const double noise = differences / (2 * (FL_WORD_SYMBOLS - 1)) + DBL_MIN;
    const double power = (double)(fl_cnorm(sight_half_word(frame, samples, 0).gain) +
                                  fl_cnorm(sight_half_word(frame, samples, HALF_WORD).gain)) /
                         2;
    return power / noise - 1.0 / HALF_WORD;
}
