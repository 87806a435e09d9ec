/* The modes with no code: plain Gray mapping, and 16QAM that survives quarter turns. */
#include <string.h>

#include "nodes/modem/code/bits.h"
#include "nodes/modem/code/family.h"
#include "nodes/modem/map/quarter_turn.h"

static size_t steps(const fl_codec *codec, size_t symbols)
{
    (void)codec;
    return symbols;
}

static size_t plain_bits(const fl_codec *codec, fl_span span)
{
    return span.count * codec->constellation.label_bits;
}

/* NOLINTBEGIN(readability-non-const-parameter): the signature is the family's. */
static void plain_encode(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                         unsigned *state, const uint8_t *bytes, const uint8_t *side)
{
    (void)state;
    (void)side;
    fl_unpack_bits(bytes, codec->constellation.label_bits, span.count, workspace->labels);
}
/* NOLINTEND(readability-non-const-parameter) */

static double plain_decode(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                           const fl_cf32 *symbols, const fl_decoded *decoded)
{
    uint8_t *labels = decoded ? decoded->labels : workspace->labels;
    fl_gray_slice(&codec->gray, symbols, span.count, labels, workspace->nearest);
    if (decoded)
        fl_pack_bits(labels, codec->constellation.label_bits, span.count, decoded->bytes);
    return 0;
}

const fl_codec_family fl_uncoded_family = {fl_codec_use_gray_map, steps, plain_bits, plain_encode,
                                           plain_decode};

static bool turning_init(fl_codec *codec, const fl_codec_settings *settings, fl_error *error)
{
    (void)settings;
    return fl_codec_use_gray_map(codec, &(fl_codec_settings){.labeling = FL_LABELING(IEEE80211)},
                                 error);
}

/* A frame's first symbol only shows the quadrant to count from, so no rotation of the whole frame
 * costs anything. A stream counts from the first quadrant. */
static size_t references(fl_span span)
{
    return span.ends.ends_at_zero ? 1 : 0;
}

static size_t turning_bits(const fl_codec *codec, fl_span span)
{
    return (span.count - references(span)) * codec->constellation.label_bits;
}

static void turning_encode(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                           unsigned *state, const uint8_t *bytes, const uint8_t *side)
{
    (void)side;
    const size_t skipped = references(span);
    memset(workspace->labels, 0, skipped);
    fl_unpack_bits(bytes, codec->constellation.label_bits, span.count - skipped,
                   workspace->labels + skipped);
    *state = fl_quarter_turn_encode(*state, workspace->labels, span.count);
}

static double turning_decode(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                             const fl_cf32 *symbols, const fl_decoded *decoded)
{
    uint8_t *nibbles = workspace->labels;
    fl_gray_slice(&codec->gray, symbols, span.count, nibbles, workspace->nearest);
    if (decoded) {
        const size_t skipped = references(span);
        memcpy(decoded->labels, nibbles, span.count);
        fl_quarter_turn_decode(0, nibbles, span.count);
        fl_pack_bits(nibbles + skipped, codec->constellation.label_bits, span.count - skipped,
                     decoded->bytes);
    }
    return 0;
}

const fl_codec_family fl_quarter_turn_family = {turning_init, steps, turning_bits, turning_encode,
                                                turning_decode};
