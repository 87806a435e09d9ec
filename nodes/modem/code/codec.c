#include "nodes/modem/code/codec.h"

#include <assert.h>
#include <string.h>

#include "nodes/base/maths/reduce.h"
#include "nodes/base/memory.h"
#include "nodes/modem/code/family.h"

static const fl_codec_family *const families[] = {
    [FL_CODE_CONVOLUTIONAL] = &fl_convolutional_family,
    [FL_CODE_TCM] = &fl_tcm_family,
    [FL_CODE_NONE] = &fl_uncoded_family,
    [FL_CODE_QUARTER_TURN] = &fl_quarter_turn_family,
};

/* No coded mode has more than two sent bits or trellis steps to a symbol. Pages that a run never
 * touches, such as most of the decisions when there is no switching, cost no memory. */
fl_workspace *fl_workspace_create(size_t symbols)
{
    const size_t most = 2 * symbols;
    fl_workspace *workspace = fl_alloc(1, sizeof *workspace);
    *workspace = (fl_workspace){
        .nearest = fl_alloc(symbols, sizeof(float)),
        .labels = fl_alloc(symbols, 1),
        .bits = fl_alloc(most, 1),
        .soft = fl_alloc(most, 1),
        .stolen = fl_alloc(most, 1),
        .costs = fl_alloc(most, sizeof(fl_costs)),
        .path = {fl_alloc(most, 1), fl_alloc(most, 1)},
        .decisions = fl_resize(NULL, most * (FL_MAX_ENCODERS + 1), FL_MAX_STATES),
    };
    return workspace;
}

void fl_workspace_destroy(fl_workspace *workspace)
{
    if (!workspace)
        return;
    free(workspace->nearest);
    free(workspace->labels);
    free(workspace->bits);
    free(workspace->soft);
    free(workspace->stolen);
    free(workspace->costs);
    free(workspace->path.inputs);
    free(workspace->path.labels);
    free(workspace->decisions);
    free(workspace);
}

fl_decoded fl_decoded_create(size_t symbols)
{
    return (fl_decoded){fl_alloc(symbols, 1), fl_alloc(symbols, 1), fl_alloc(symbols, 2)};
}

void fl_decoded_destroy(fl_decoded *decoded)
{
    free(decoded->bytes);
    free(decoded->labels);
    free(decoded->side);
}

fl_codec *fl_codec_create(uint32_t mode, const fl_codec_settings *settings, fl_error *error)
{
    /* Clearing encoders that most links never use would take a third of the start-up time. */
    fl_codec *codec = fl_resize(NULL, 1, sizeof *codec);
    memset(codec, 0, offsetof(fl_codec, switching.encoders));
    codec->mode = mode;
    codec->family = families[fl_mode_info(mode)->code];
    codec->granule = 1;
    if (codec->family->init(codec, settings, error))
        return codec;
    free(codec);
    return NULL;
}

bool fl_codec_use_gray_map(fl_codec *codec, const fl_codec_settings *settings, fl_error *error)
{
    const unsigned label_bits = fl_mode_info(codec->mode)->label_bits;
    const char *chosen = NULL;
    for (size_t i = 0; i < settings->descriptor_count; i++) {
        const char *descriptor = settings->descriptors[i];
        if (!fl_gray_map_init(&codec->gray, descriptor, error))
            return fl_fail_at(error, "descriptor '%s': ", descriptor);
        if (codec->gray.constellation.label_bits != label_bits)
            continue;
        if (chosen)
            return fl_fail(error, FL_BAD_INPUT, "two descriptors take %u bits", label_bits);
        chosen = descriptor;
    }
    const bool valid = fl_gray_map_init(
        &codec->gray, chosen ? chosen : fl_gray_descriptor(settings->labeling, label_bits), error);
    codec->constellation = codec->gray.constellation;
    return valid;
}

size_t fl_codec_data_steps(const fl_codec *codec, fl_span span)
{
    return codec->family->steps(codec, span.count) -
           (span.ends.ends_at_zero ? codec->trellis.tail_steps : 0);
}

size_t fl_codec_bits(const fl_codec *codec, fl_span span)
{
    return codec->family->bits(codec, span);
}

size_t fl_codec_side_bits(const fl_codec *codec, fl_span span)
{
    if (codec->stealing.period)
        return fl_stealing_capacity(&codec->stealing, span.count * codec->constellation.label_bits);
    if (codec->switching.count)
        return fl_codec_data_steps(codec, span) / codec->switching.block_steps *
               fl_switching_width(&codec->switching);
    return 0;
}

void fl_codec_run_encoder(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                          unsigned *state, const uint8_t *side)
{
    const fl_path path = workspace->path;
    const size_t steps = fl_codec_data_steps(codec, span);
    *state = codec->switching.count
                 ? fl_switching_encode(&codec->switching, path.inputs, steps, side, path.labels)
                 : fl_trellis_encode(&codec->trellis, *state, path.inputs, steps, path.labels);
    if (span.ends.ends_at_zero) {
        fl_trellis_terminate(&codec->trellis, *state, path.labels + steps);
        *state = 0;
    }
}

uint64_t fl_codec_run_decoder(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                              const fl_decoded *decoded)
{
    const size_t steps = codec->family->steps(codec, span.count);
    const fl_path path = decoded ? workspace->path : (fl_path){0};
    if (codec->switching.count)
        return fl_switching_decode(&codec->switching, workspace->costs, steps, span.ends,
                                   workspace->decisions, path, decoded ? decoded->side : NULL);
    return fl_viterbi(&codec->trellis, &codec->kernels, workspace->costs, steps, span.ends,
                      workspace->decisions, path);
}

void fl_codec_encode(const fl_codec *codec, fl_workspace *workspace, fl_span span, unsigned *state,
                     const uint8_t *bytes, const uint8_t *side, fl_cf32 *symbols)
{
    codec->family->encode(codec, workspace, span, state, bytes, side);
    fl_map(&codec->constellation, workspace->labels, span.count, symbols);
}

double fl_codec_decode(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                       const fl_cf32 *symbols, const fl_decoded *decoded)
{
    assert(span.first % codec->granule == 0);
    const double beyond = codec->family->decode(codec, workspace, span, symbols, decoded);
    return fl_sum(workspace->nearest, span.count) + beyond;
}
