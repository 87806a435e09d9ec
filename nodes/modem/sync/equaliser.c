#include "nodes/modem/sync/equaliser.h"

#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/modem/sync/blind.h"
#include "nodes/modem/sync/decisions.h"
#include "nodes/modem/sync/pilots.h"

/* What search keeps for the constellations of one size. */
typedef struct {
    fl_blind_detector detector;
    fl_cf32 *symbols;
    bool fresh;
} blind_view;

struct fl_equaliser {
    const fl_modem *modem;
    fl_sync sync;
    fl_carrier carrier;
    const fl_cf32 *samples;
    fl_cf32 *whole; /* the equalised frame, known symbols and all */
    fl_cf32 *symbols;

    bool confirmed;
    double frequency;
    double phase; /* search: in turns, expected at this frame's first data symbol */
    double next_phase;
    blind_view blind[FL_MAX_LABEL_BITS + 1];
};

static const fl_constellation *constellation_of(const fl_equaliser *equaliser, uint32_t mode)
{
    return &equaliser->modem->modes[mode].codec->constellation;
}

fl_equaliser *fl_equaliser_create(const fl_modem *modem, fl_sync sync)
{
    const fl_frame *frame = &modem->frame;
    fl_equaliser *equaliser = fl_alloc(1, sizeof *equaliser);
    equaliser->modem = modem;
    equaliser->sync = sync;
    equaliser->carrier = fl_carrier_create(
        sync == FL_SYNC(SEARCH) ? frame->data_symbols / FL_BLIND_BLOCK : fl_pilot_sightings(frame));
    equaliser->whole = fl_alloc(frame->symbols, sizeof(fl_cf32));
    equaliser->symbols = fl_alloc(frame->data_symbols, sizeof(fl_cf32));
    /* The table lists the sturdiest mode of each constellation first. */
    for (uint32_t mode = 1; mode <= FL_MODES && sync == FL_SYNC(SEARCH); mode++) {
        const fl_constellation *constellation = constellation_of(equaliser, mode);
        blind_view *view = &equaliser->blind[constellation->label_bits];
        if (view->symbols)
            continue;
        fl_blind_init(&view->detector, constellation,
                      fl_db_to_power(-modem->modes[mode].curve.point_db));
        view->symbols = fl_alloc(frame->data_symbols, sizeof(fl_cf32));
    }
    return equaliser;
}

void fl_equaliser_destroy(fl_equaliser *equaliser)
{
    if (!equaliser)
        return;
    for (size_t bits = 0; bits < FL_COUNT(equaliser->blind); bits++)
        free(equaliser->blind[bits].symbols);
    free(equaliser->symbols);
    free(equaliser->whole);
    fl_carrier_destroy(&equaliser->carrier);
    free(equaliser);
}

static double start_search(fl_equaliser *equaliser)
{
    const fl_frame *frame = &equaliser->modem->frame;
    for (size_t bits = 0; bits < FL_COUNT(equaliser->blind); bits++)
        equaliser->blind[bits].fresh = false;
    equaliser->phase = equaliser->next_phase - rint(equaliser->next_phase);
    equaliser->next_phase = equaliser->phase + equaliser->frequency * (double)frame->symbols;
    return fl_word_snr(frame, equaliser->samples);
}

double fl_equaliser_start(fl_equaliser *equaliser, const fl_cf32 *samples, const fl_cf32 *gains)
{
    const fl_frame *frame = &equaliser->modem->frame;
    equaliser->samples = samples;
    if (equaliser->sync == FL_SYNC(SEARCH))
        return start_search(equaliser);
    const double snr = fl_pilot_carrier(&equaliser->carrier, frame, samples);
    if (equaliser->sync == FL_SYNC(ASSISTED))
        fl_carrier_remove(&equaliser->carrier, samples, frame->symbols, equaliser->whole);
    else
        fl_equalise(samples, gains, frame->symbols, equaliser->whole);
    fl_frame_extract(frame, equaliser->whole, equaliser->symbols);
    return snr;
}

const fl_cf32 *fl_equaliser_expected(fl_equaliser *equaliser, uint32_t mode)
{
    if (equaliser->sync != FL_SYNC(SEARCH))
        return equaliser->symbols;
    if (!equaliser->confirmed)
        return NULL;
    const size_t count = equaliser->modem->frame.data_symbols;
    const fl_cf32 *data = equaliser->samples + FL_WORD_SYMBOLS;
    const blind_view *view = &equaliser->blind[constellation_of(equaliser, mode)->label_bits];
    const fl_cf32 gain =
        fl_cscale(fl_phasor(equaliser->phase), fl_blind_amplitude(&view->detector, data, count));

    fl_carrier *carrier = &equaliser->carrier;
    fl_carrier_begin(carrier, count / FL_DECISION_BLOCK);
    carrier->frequency = equaliser->frequency;
    for (size_t i = 0; i < carrier->count; i++) {
        carrier->sightings[i].time = (float)((i + 1) * FL_DECISION_BLOCK - 1);
        carrier->fitted[i] = gain;
    }
    fl_carrier_remove(carrier, data, count, equaliser->symbols);
    return equaliser->symbols;
}

const fl_cf32 *fl_equaliser_afresh(fl_equaliser *equaliser, uint32_t mode, unsigned *rotations)
{
    *rotations = 1;
    if (equaliser->sync != FL_SYNC(SEARCH))
        return equaliser->symbols;
    const fl_constellation *constellation = constellation_of(equaliser, mode);
    if (fl_mode_info(mode)->code != FL_CODE_QUARTER_TURN)
        *rotations = constellation->symmetry;
    blind_view *view = &equaliser->blind[constellation->label_bits];
    if (!view->fresh) {
        const size_t count = equaliser->modem->frame.data_symbols;
        const fl_cf32 *data = equaliser->samples + FL_WORD_SYMBOLS;
        fl_blind_carrier(&equaliser->carrier, &view->detector, data, count);
        fl_carrier_remove(&equaliser->carrier, data, count, view->symbols);
        view->fresh = true;
    }
    return view->symbols;
}

double fl_equaliser_confirm(fl_equaliser *equaliser, uint32_t mode, const uint8_t *labels)
{
    const fl_frame *frame = &equaliser->modem->frame;
    fl_carrier *carrier = &equaliser->carrier;
    double surprise = 0;
    if (equaliser->sync == FL_SYNC(SEARCH)) {
        fl_sight_decisions(carrier, constellation_of(equaliser, mode),
                           equaliser->samples + FL_WORD_SYMBOLS, labels, frame->data_symbols);
        fl_carrier_acquire(carrier, FL_DECISION_BLOCK);
        fl_carrier_fit(carrier);
        if (equaliser->confirmed)
            surprise =
                fl_angle_turns(fl_cmul_conj(carrier->fitted[0], fl_phasor(equaliser->phase)));
        equaliser->next_phase = fl_angle_turns(carrier->fitted[carrier->count - 1]) +
                                carrier->frequency * (double)frame->symbols;
    }
    equaliser->frequency = carrier->frequency;
    equaliser->confirmed = true;
    return surprise;
}

bool fl_equaliser_frequency(const fl_equaliser *equaliser, double *frequency)
{
    *frequency = equaliser->frequency;
    return equaliser->confirmed;
}
