#include "nodes/modem/side/side_channel.h"

#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/modem/code/family.h"
#include "nodes/modem/side/alternatives.h"
#include "nodes/modem/side/status_word.h"

enum {
    TRIAL_SYMBOLS = 256,
    /* Neighbouring periods differ in loss by which bits they hit, and some are catastrophic. */
    PERIODS_COMPARED = 8,
};

bool fl_side_method_suits(Fadelink__SideMethod method, uint32_t mode)
{
    if (method == FL_SIDE(STEAL))
        return fl_mode_info(mode)->code == FL_CODE_CONVOLUTIONAL;
    return method != FL_SIDE(NONE) && fl_mode_is_coded(mode);
}

/* Sends random data through one encoder, without noise, and returns the first rotation at which the
 * other encoders explain it nearly as well; or the constellation's symmetry if there is none. */
static unsigned confusing_rotation(const fl_codec *codec, unsigned index)
{
    const fl_constellation *constellation = &codec->constellation;
    const fl_span span = {.count = (TRIAL_SYMBOLS / codec->granule + 1) * codec->granule};
    fl_workspace *workspace = fl_workspace_create(span.count);
    uint8_t *bytes = fl_alloc(span.count, 1);
    uint8_t *side = fl_alloc(span.count, 2);
    fl_cf32 *symbols = fl_alloc(span.count, sizeof *symbols);
    fl_random_bytes((fl_random){0, FL_STREAM_CALIBRATION}, 0, bytes, span.count);
    for (size_t bit = 0; bit < 2 * span.count; bit++)
        side[bit] = (codec->switching.count == 4 && bit % 2 == 0 ? index >> 1 : index) & 1;
    fl_codec_encode(codec, workspace, span, &(unsigned){0}, bytes, side, symbols);

    fl_codec *others = memcpy(fl_alloc(1, sizeof *others), codec, sizeof *others);
    others->switching.encoders[index] = codec->switching.encoders[0];
    const double two_errors = (double)(2 * constellation->spacing * constellation->spacing);
    const fl_cf32 turn = fl_phasor(1.0 / constellation->symmetry);
    unsigned rotation = 0;
    for (; rotation < constellation->symmetry; rotation++) {
        if (fl_codec_decode(others, workspace, span, symbols, NULL) < two_errors)
            break;
        for (size_t i = 0; i < span.count; i++)
            symbols[i] = fl_cmul(symbols[i], turn);
    }
    free(others);
    free(symbols);
    free(side);
    free(bytes);
    fl_workspace_destroy(workspace);
    return rotation;
}

static bool tell_apart(const fl_codec *codec, fl_error *error)
{
    const unsigned symmetry = codec->constellation.symmetry;
    for (unsigned index = 1; index < codec->switching.count; index++) {
        const unsigned rotation = confusing_rotation(codec, index);
        if (rotation == 0)
            return fl_fail(error, FL_BAD_INPUT,
                           "alternative %u cannot be told from another encoder: "
                           "what it sends, they could send too",
                           index);
        if (rotation < symmetry)
            return fl_fail(error, FL_BAD_INPUT,
                           "alternative %u cannot be told from another encoder "
                           "after a phase jump of %u degrees",
                           index, 360 * rotation / symmetry);
    }
    return true;
}

/* A block is whole puncturing periods. */
static size_t block_symbols(const fl_codec *codec, const fl_side_settings *settings)
{
    return (settings->block + codec->granule - 1) / codec->granule * codec->granule;
}

static size_t blocks_in_frame(const fl_codec *codec, const fl_side_settings *settings,
                              size_t data_symbols)
{
    return fl_codec_data_steps(codec, fl_whole_span(data_symbols, 0)) /
           codec->family->steps(codec, block_symbols(codec, settings));
}

static bool add_switching(fl_codec *codec, const fl_side_settings *settings, size_t data_symbols,
                          fl_error *error)
{
    const size_t granule = codec->granule;
    const size_t block = block_symbols(codec, settings);
    if (blocks_in_frame(codec, settings, data_symbols) == 0)
        return fl_fail(error, FL_BAD_INPUT, "a block of %zu symbols does not fit in the frame",
                       block);
    const fl_switched_code code = {codec->polys, codec->puncture.steps ? &codec->puncture : NULL,
                                   codec->family->steps(codec, block),
                                   codec->constellation.label_bits == 3};
    codec->granule = block;
    if (fl_switching_init(&codec->switching, settings, &code, error) && tell_apart(codec, error))
        return true;
    codec->granule = granule;
    codec->switching.count = 0;
    return false;
}

static bool add_stealing(fl_codec *codec, const fl_side_settings *settings, size_t data_symbols,
                         fl_error *error)
{
    fl_stealing stealing;
    if (!fl_stealing_init(&stealing, settings, &codec->trellis, &codec->puncture, error))
        return false;
    if (stealing.period > data_symbols * codec->constellation.label_bits)
        return fl_fail(error, FL_BAD_INPUT, "a period of %u bits does not fit in the frame",
                       stealing.period);
    codec->stealing = stealing;
    return true;
}

/* Of the longest periods that give enough side bits, and are no shorter than the settings', takes
 * the one that costs the data least. Returns whether there is one. */
static bool steal_enough(fl_codec *codec, const fl_side_settings *settings, size_t data_symbols)
{
    const size_t longest = data_symbols * codec->constellation.label_bits / FL_STATUS_BITS;
    fl_side_settings tried = FADELINK__SIDE_CHANNEL__INIT;
    tried.period = longest < FL_MAX_STEAL_PERIOD ? (uint32_t)longest : FL_MAX_STEAL_PERIOD;
    for (unsigned compared = 0; compared < PERIODS_COMPARED && tried.period >= settings->period;
         compared++, tried.period--) {
        fl_stealing stealing;
        fl_error unfit;
        if (fl_stealing_init(&stealing, &tried, &codec->trellis, &codec->puncture, &unfit) &&
            (!codec->stealing.period || stealing.loss_db < codec->stealing.loss_db))
            codec->stealing = stealing;
    }
    return codec->stealing.period != 0;
}

/* The ways to get enough side bits, in order of their loss to the data. */
static bool add_what_suits(fl_codec *codec, const fl_side_settings *settings, size_t data_symbols,
                           fl_error *error)
{
    const size_t blocks = blocks_in_frame(codec, settings, data_symbols);
    const size_t encoders =
        settings->n_alternatives ? settings->n_alternatives + 1 : settings->encoders;
    if (blocks * (encoders / 2) < FL_STATUS_BITS) {
        fl_side_settings four = *settings;
        four.encoders = 4;
        if (2 * blocks >= FL_STATUS_BITS && !settings->n_alternatives &&
            add_switching(codec, &four, data_symbols, &(fl_error){0}))
            return true;
        if (fl_side_method_suits(FL_SIDE(STEAL), codec->mode) &&
            steal_enough(codec, settings, data_symbols))
            return true;
    }
    return add_switching(codec, settings, data_symbols, error);
}

bool fl_codec_add_side_channel(fl_codec *codec, const fl_side_settings *settings,
                               size_t data_symbols, fl_error *error)
{
    if (!fl_side_method_suits(settings->method, codec->mode))
        return fl_fail(error, FL_BAD_INPUT, "it has no %s",
                       settings->method == FL_SIDE(STEAL) ? "convolutional code to steal from"
                                                          : "code to switch");
    if (settings->method == FL_SIDE(STEAL))
        return add_stealing(codec, settings, data_symbols, error);
    if (settings->method == FL_SIDE(SWITCH))
        return add_switching(codec, settings, data_symbols, error);
    return add_what_suits(codec, settings, data_symbols, error);
}
