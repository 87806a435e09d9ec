/* Private to the codec: what each family of modes implements, and what they share. */
#pragma once

#include "nodes/modem/code/codec.h"

struct fl_workspace {
    float *nearest;  /* by symbol: the squared distance to the nearest point */
    uint8_t *labels; /* by symbol */
    uint8_t *bits;   /* by sent bit */
    int8_t *soft;    /* by sent bit */
    int8_t *stolen;
    fl_costs *costs; /* by trellis step */
    fl_path path;
    uint8_t *decisions;
};

typedef struct fl_codec_family {
    bool (*init)(fl_codec *codec, const fl_codec_settings *settings, fl_error *error);
    /* The trellis steps in so many symbols; for an uncoded mode, the symbols. */
    size_t (*steps)(const fl_codec *codec, size_t symbols);
    size_t (*bits)(const fl_codec *codec, fl_span span);
    /* Leaves each symbol's label in the workspace. */
    void (*encode)(const fl_codec *codec, fl_workspace *workspace, fl_span span, unsigned *state,
                   const uint8_t *bytes, const uint8_t *side);
    /* Fills the workspace's nearest, and returns how much farther than that the best path is. */
    double (*decode)(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                     const fl_cf32 *symbols, const fl_decoded *decoded);
} fl_codec_family;

extern const fl_codec_family fl_convolutional_family;
extern const fl_codec_family fl_tcm_family;
extern const fl_codec_family fl_uncoded_family;
extern const fl_codec_family fl_quarter_turn_family;

/* Sets up codec->gray and the constellation from the labeling, or the descriptor that replaces it.
 */
bool fl_codec_use_gray_map(fl_codec *codec, const fl_codec_settings *settings, fl_error *error);

/* The steps of a span that carry data: all but the tail. */
size_t fl_codec_data_steps(const fl_codec *codec, fl_span span);

/* The trellis stage, switched or not: from the workspace's path.inputs to its path.labels, tail
 * included, and from its costs to its path. */
void fl_codec_run_encoder(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                          unsigned *state, const uint8_t *side);
uint64_t fl_codec_run_decoder(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                              const fl_decoded *decoded);
