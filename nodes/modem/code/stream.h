/* A codec on an endless stream, with no frames and no tail, in constant memory. The output does not
 * depend on how the input is cut into calls. The codec must outlive the stream, and have no side
 * channel. */
#pragma once

#include "nodes/modem/code/codec.h"

/* A call may also put out what earlier ones held back. So for count inputs, the encoder needs room
 * for FL_MOST_SYMBOLS_PER_BYTE * count + FL_STREAM_BACKLOG symbols, and the decoder for count +
 * FL_STREAM_BACKLOG bytes. */
enum {
    FL_MOST_SYMBOLS_PER_BYTE = 16,
    FL_STREAM_BACKLOG = 8448,
};

typedef struct fl_stream_encoder fl_stream_encoder;
typedef struct fl_stream_decoder fl_stream_decoder;

fl_stream_encoder *fl_stream_encoder_create(const fl_codec *codec);
void fl_stream_encoder_destroy(fl_stream_encoder *encoder);

/* Both return how many symbols they wrote. The end pads the last symbol with zeros. */
size_t fl_stream_encode(fl_stream_encoder *encoder, const uint8_t *bytes, size_t count,
                        fl_cf32 *symbols);
size_t fl_stream_encode_end(fl_stream_encoder *encoder, fl_cf32 *symbols);

fl_stream_decoder *fl_stream_decoder_create(const fl_codec *codec);
void fl_stream_decoder_destroy(fl_stream_decoder *decoder);

/* Both return how many bytes they wrote. The end drops a last partial byte. Any finite symbols will
 * do: those of a PSK mode may have any scale, and those of a QAM mode have unit mean energy. */
size_t fl_stream_decode(fl_stream_decoder *decoder, const fl_cf32 *symbols, size_t count,
                        uint8_t *bytes);
size_t fl_stream_decode_end(fl_stream_decoder *decoder, uint8_t *bytes);
