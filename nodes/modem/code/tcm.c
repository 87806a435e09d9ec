/* The TCM modes. Of each symbol's bits, the last two enter the trellis encoder and, with its parity
 * bit, choose a subset; those before them choose the point in it. */
#include <string.h>

#include "nodes/modem/code/bits.h"
#include "nodes/modem/code/family.h"
#include "nodes/modem/map/set_partition.h"

enum {
    CODED_BITS = 2,
    SUBSET_BITS = 3,
};

/* h0, h1, h2 for 4 to 64 states, from G. Ungerboeck, "Trellis-coded modulation with redundant
 * signal sets, part II", IEEE Communications Magazine, 1987. With h2 zero, that bit is uncoded too.
 */
static const unsigned psk_checks[][3] = {
    {05, 02, 0}, {011, 02, 04}, {023, 04, 016}, {045, 016, 034}, {0103, 030, 066}};
static const unsigned qam_checks[][3] = {
    {05, 02, 0}, {011, 02, 04}, {023, 04, 016}, {041, 06, 010}, {0101, 016, 064}};

static bool init(fl_codec *codec, const fl_codec_settings *settings, fl_error *error)
{
    const unsigned states = settings->trellis_states;
    if (states < 4 || states > FL_MAX_STATES || states & (states - 1))
        return fl_fail(error, FL_BAD_INPUT, "a TCM code has 4, 8, 16, 32 or 64 states, not %u",
                       states);
    const unsigned label_bits = fl_mode_info(codec->mode)->label_bits;
    const int row = __builtin_ctz(states / 4);
    const unsigned *checks = label_bits == 3 ? psk_checks[row] : qam_checks[row];
    codec->polys = (fl_polys){3, {checks[0], checks[1], checks[2]}, {false}};
    fl_trellis_ungerboeck(&codec->trellis, &codec->polys);
    codec->kernels = fl_viterbi_kernels_for(&codec->trellis);
    fl_set_partition(&codec->constellation, label_bits);
    return true;
}

static size_t steps(const fl_codec *codec, size_t symbols)
{
    (void)codec;
    return symbols;
}

static unsigned width(const fl_codec *codec)
{
    return codec->constellation.label_bits - 1;
}

static size_t bits(const fl_codec *codec, fl_span span)
{
    return fl_codec_data_steps(codec, span) * width(codec);
}

static void encode(const fl_codec *codec, fl_workspace *workspace, fl_span span, unsigned *state,
                   const uint8_t *bytes, const uint8_t *side)
{
    const size_t count = fl_codec_data_steps(codec, span);
    uint8_t *restrict inputs = workspace->path.inputs;
    fl_unpack_bits(bytes, width(codec), count, inputs);
    memset(inputs + count, 0, span.count - count);
    fl_codec_run_encoder(codec, workspace, span, state, side);
    const uint8_t *restrict subsets = workspace->path.labels;
    uint8_t *restrict labels = workspace->labels;
    for (size_t i = 0; i < span.count; i++)
        labels[i] = (uint8_t)(inputs[i] >> CODED_BITS << SUBSET_BITS | subsets[i]);
}

static double decode(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                     const fl_cf32 *symbols, const fl_decoded *decoded)
{
    fl_subset_costs(&codec->constellation, symbols, span.count, workspace->costs,
                    workspace->nearest);
    const uint64_t sum = fl_codec_run_decoder(codec, workspace, span, decoded);
    if (decoded) {
        uint8_t *restrict labels = memcpy(decoded->labels, workspace->path.labels, span.count);
        fl_nearest_in_subset(&codec->constellation, symbols, span.count, labels);
        uint8_t *restrict inputs = workspace->path.inputs;
        for (size_t i = 0; i < span.count; i++)
            inputs[i] |= (uint8_t)(labels[i] >> SUBSET_BITS << CODED_BITS);
        fl_pack_bits(inputs, width(codec), fl_codec_data_steps(codec, span), decoded->bytes);
    }
    const double spacing = (double)codec->constellation.spacing;
    return (double)sum * spacing * spacing / FL_COSTS_PER_SPACING;
}

const fl_codec_family fl_tcm_family = {init, steps, bits, encode, decode};
