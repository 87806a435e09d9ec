/* One mode's encoder and decoder, between bytes and symbols of unit mean energy, with the side
 * channel if the mode has one. A codec does not change once it is set up; what changes lives in a
 * workspace, which codecs can share. */
#pragma once

#include "nodes/modem/code/puncture.h"
#include "nodes/modem/code/viterbi/viterbi.h"
#include "nodes/modem/map/gray_map.h"
#include "nodes/modem/mode.h"
#include "nodes/modem/side/stealing.h"
#include "nodes/modem/side/switching.h"

typedef struct {
    unsigned trellis_states; /* of the TCM modes */
    const fl_polys *polys;   /* of the convolutional modes; NULL for 133,171 */
    Fadelink__Labeling labeling;
    char *const *descriptors; /* each in place of the labeling's for as many bits */
    size_t descriptor_count;
} fl_codec_settings;

typedef struct {
    uint32_t mode;
    const struct fl_codec_family *family;
    fl_constellation constellation;
    fl_gray_map gray; /* all but TCM */

    fl_polys polys; /* the coded modes */
    fl_trellis trellis;
    fl_viterbi_kernels kernels;
    fl_puncture puncture; /* the convolutional modes */

    fl_stealing stealing;
    size_t granule;         /* in symbols: a span starts at a multiple of this */
    fl_switching switching; /* last, because its encoders are large and not cleared */
} fl_codec;

/* The symbols that a call works on: a frame's, some of them, or a stretch of a stream. */
typedef struct {
    size_t first, count;
    fl_ends ends;
    unsigned steal_offset;
} fl_span;

/* All of a frame: it starts in state 0, and a tail leads back there. */
static inline fl_span fl_whole_span(size_t count, unsigned steal_offset)
{
    return (fl_span){0, count, {true, true}, steal_offset};
}

typedef struct {
    uint8_t *bytes;
    uint8_t *labels; /* of the point that each symbol was taken for */
    int8_t *side;    /* soft side bits, positive for 1 */
} fl_decoded;

typedef struct fl_workspace fl_workspace;

/* Both hold spans of up to so many symbols, in any mode. */
fl_workspace *fl_workspace_create(size_t symbols);
void fl_workspace_destroy(fl_workspace *workspace);
fl_decoded fl_decoded_create(size_t symbols);
void fl_decoded_destroy(fl_decoded *decoded);

/* Fails on a bad descriptor or bad polynomials. Release with free. */
fl_codec *fl_codec_create(uint32_t mode, const fl_codec_settings *settings, fl_error *error);

/* What a span carries. */
size_t fl_codec_bits(const fl_codec *codec, fl_span span);
size_t fl_codec_side_bits(const fl_codec *codec, fl_span span);

/* Reads fl_codec_bits from bytes and, one to a byte, fl_codec_side_bits from side. A stream carries
 * the encoder's state from one span to the next in *state; it starts at 0. */
void fl_codec_encode(const fl_codec *codec, fl_workspace *workspace, fl_span span, unsigned *state,
                     const uint8_t *bytes, const uint8_t *side, fl_cf32 *symbols);

/* Returns the min-metric sum: the squared distance from the symbols to the nearest sequence that
 * the encoder could have sent. With decoded NULL it does no more than that. */
double fl_codec_decode(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                       const fl_cf32 *symbols, const fl_decoded *decoded);
