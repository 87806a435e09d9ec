#include "nodes/modem/code/stream.h"

#include <assert.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/map/level.h"

/* In symbols. The decoder works on windows at fixed places in the stream: a body, whose bytes it
 * keeps, between two margins in which the survivors merge. The margins are at least 27 constraint
 * lengths, and they give 16qam-rot its symbol before. */
enum {
    UNIT = 96, /* whole bytes and whole puncturing periods, in every mode */
    MARGIN = 4 * UNIT,
    BODY = 80 * UNIT,
    WINDOW = MARGIN + BODY + MARGIN,
};
static_assert((int)WINDOW <= (int)FL_STREAM_BACKLOG, "a window's bytes must fit the caller's room");

struct fl_stream_encoder {
    const fl_codec *codec;
    fl_workspace *workspace;
    unsigned state;
    size_t held;
    uint8_t bytes[BODY];
};

struct fl_stream_decoder {
    const fl_codec *codec;
    fl_workspace *workspace;
    fl_decoded decoded;
    size_t lead; /* the margin before the body; the first window has none */
    size_t held;
    fl_cf32 symbols[WINDOW], levelled[WINDOW];
};

static size_t bytes_in(const fl_codec *codec, size_t symbols)
{
    return fl_codec_bits(codec, (fl_span){.count = symbols}) / 8;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

fl_stream_encoder *fl_stream_encoder_create(const fl_codec *codec)
{
    assert(UNIT % (8 * codec->granule) == 0);
    fl_stream_encoder *encoder = fl_alloc(1, sizeof *encoder);
    encoder->codec = codec;
    encoder->workspace = fl_workspace_create(BODY);
    return encoder;
}

void fl_stream_encoder_destroy(fl_stream_encoder *encoder)
{
    fl_workspace_destroy(encoder->workspace);
    free(encoder);
}

static size_t encode_held(fl_stream_encoder *encoder, size_t count, fl_cf32 *symbols)
{
    if (count == 0)
        return 0;
    fl_codec_encode(encoder->codec, encoder->workspace, (fl_span){.count = count}, &encoder->state,
                    encoder->bytes, NULL, symbols);
    const size_t used = bytes_in(encoder->codec, count);
    encoder->held -= used;
    memmove(encoder->bytes, encoder->bytes + used, encoder->held);
    return count;
}

size_t fl_stream_encode(fl_stream_encoder *encoder, const uint8_t *bytes, size_t count,
                        fl_cf32 *symbols)
{
    const size_t group = 8 * encoder->codec->granule;
    size_t written = 0;
    for (size_t at = 0, taken = 0; at < count; at += taken) {
        taken = least(count - at, bytes_in(encoder->codec, BODY) - encoder->held);
        memcpy(encoder->bytes + encoder->held, bytes + at, taken);
        encoder->held += taken;
        const size_t groups = encoder->held / bytes_in(encoder->codec, group);
        written += encode_held(encoder, groups * group, symbols + written);
    }
    return written;
}

/* The codec fills a QPSK symbol's spare half with the next step's bit, if that step has only one.
 */
static void clear_second_bit(const fl_codec *codec, fl_cf32 *symbol)
{
    uint8_t label = 0;
    fl_gray_slice(&codec->gray, symbol, 1, &label, &(float){0});
    *symbol = codec->constellation.points[label & 2];
}

size_t fl_stream_encode_end(fl_stream_encoder *encoder, fl_cf32 *symbols)
{
    const fl_codec *codec = encoder->codec;
    const size_t held = encoder->held;
    size_t count = 0;
    while (bytes_in(codec, count) < held)
        count++;
    encoder->bytes[held] = 0;
    encode_held(encoder, count, symbols);
    if (codec->puncture.steps && fl_puncture_bits(&codec->puncture, 8 * held) % 2)
        clear_second_bit(codec, &symbols[count - 1]);
    return count;
}

fl_stream_decoder *fl_stream_decoder_create(const fl_codec *codec)
{
    assert(UNIT % (8 * codec->granule) == 0);
    fl_stream_decoder *decoder = fl_alloc(1, sizeof *decoder);
    decoder->codec = codec;
    decoder->workspace = fl_workspace_create(WINDOW);
    decoder->decoded = fl_decoded_create(WINDOW);
    return decoder;
}

void fl_stream_decoder_destroy(fl_stream_decoder *decoder)
{
    fl_decoded_destroy(&decoder->decoded);
    fl_workspace_destroy(decoder->workspace);
    free(decoder);
}

/* Decodes all that is held, and gives the bytes of so many symbols after the leading margin. */
static size_t decode_held(fl_stream_decoder *decoder, size_t kept, uint8_t *bytes)
{
    const fl_codec *codec = decoder->codec;
    const size_t count = bytes_in(codec, kept);
    if (count == 0)
        return 0;
    const fl_span span = {.count = decoder->held, .ends = {.starts_at_zero = decoder->lead == 0}};
    fl_level(&codec->constellation, decoder->symbols, span.count, decoder->levelled);
    fl_codec_decode(codec, decoder->workspace, span, decoder->levelled, &decoder->decoded);
    memcpy(bytes, decoder->decoded.bytes + bytes_in(codec, decoder->lead), count);
    return count;
}

size_t fl_stream_decode(fl_stream_decoder *decoder, const fl_cf32 *symbols, size_t count,
                        uint8_t *bytes)
{
    size_t written = 0;
    for (size_t at = 0, taken = 0; at < count; at += taken) {
        const size_t full = decoder->lead + BODY + MARGIN;
        taken = least(count - at, full - decoder->held);
        memcpy(decoder->symbols + decoder->held, symbols + at, taken * sizeof *symbols);
        decoder->held += taken;
        if (decoder->held < full)
            break;
        written += decode_held(decoder, BODY, bytes + written);
        decoder->lead = MARGIN;
        decoder->held = MARGIN + MARGIN;
        memcpy(decoder->symbols, decoder->symbols + full - decoder->held,
               decoder->held * sizeof *symbols);
    }
    return written;
}

size_t fl_stream_decode_end(fl_stream_decoder *decoder, uint8_t *bytes)
{
    return decode_held(decoder, decoder->held - decoder->lead, bytes);
}
