/* The convolutional modes: a rate-1/2 code, punctured, on BPSK or QPSK. */
#include "nodes/modem/code/bits.h"
#include "nodes/modem/code/distance_spectrum.h"
#include "nodes/modem/code/family.h"

/* IEEE 802.11, 17.3.5.6. */
static const fl_polys standard_polys = {2, {0133, 0171}, {false}};

static bool check_polys(const fl_codec *codec, fl_error *error)
{
    fl_distance_spectrum spectrum;
    return fl_distance_spectrum_of(&codec->trellis, codec->puncture.sent, codec->puncture.steps,
                                   &spectrum) ||
           fl_fail(error, FL_BAD_INPUT, "these polynomials make %s a catastrophic code",
                   fl_mode_name(codec->mode));
}

static bool init(fl_codec *codec, const fl_codec_settings *settings, fl_error *error)
{
    const fl_mode *mode = fl_mode_info(codec->mode);
    codec->polys = settings->polys ? *settings->polys : standard_polys;
    if (codec->polys.count != 2 || (codec->polys.taps[0] | codec->polys.taps[1]) < 2)
        return fl_fail(error, FL_BAD_INPUT, "%s takes two polynomials, with some memory",
                       mode->name);
    fl_trellis_convolutional(&codec->trellis, &codec->polys);
    codec->kernels = fl_viterbi_kernels_for(&codec->trellis);
    /* DVB-S and CCSDS send the same code with 171 first, and each output keeps its pattern. */
    const bool exchanged = codec->polys.taps[0] == standard_polys.taps[1] &&
                           codec->polys.taps[1] == standard_polys.taps[0];
    codec->puncture =
        fl_puncture_of((const char *[]){mode->sent[exchanged], mode->sent[!exchanged]});
    codec->granule = codec->puncture.bits % mode->label_bits
                         ? codec->puncture.bits
                         : codec->puncture.bits / mode->label_bits;
    return (!settings->polys || check_polys(codec, error)) &&
           fl_codec_use_gray_map(codec, settings, error);
}

static size_t steps(const fl_codec *codec, size_t symbols)
{
    return fl_puncture_steps(&codec->puncture, symbols * codec->constellation.label_bits);
}

static unsigned steal_phase(const fl_codec *codec, fl_span span)
{
    return fl_stealing_phase(&codec->stealing, span.steal_offset,
                             span.first * codec->constellation.label_bits);
}

/* From the path's labels to the span's sent bits, with zeros where no whole step fits. */
static void send_bits(const fl_codec *codec, fl_workspace *workspace, fl_span span)
{
    const size_t count = steps(codec, span.count);
    workspace->bits[span.count * codec->constellation.label_bits - 1] = 0;
    fl_puncture_labels(&codec->puncture, workspace->path.labels, count, workspace->bits);
}

static void label_symbols(const fl_codec *codec, const uint8_t *restrict bits, size_t count,
                          uint8_t *restrict labels)
{
    if (codec->constellation.label_bits == 1)
        for (size_t i = 0; i < count; i++)
            labels[i] = bits[i];
    else
        for (size_t i = 0; i < count; i++)
            labels[i] = (uint8_t)(bits[2 * i] << 1 | bits[2 * i + 1]);
}

static void encode(const fl_codec *codec, fl_workspace *workspace, fl_span span, unsigned *state,
                   const uint8_t *bytes, const uint8_t *side)
{
    fl_unpack_bits(bytes, 1, fl_codec_data_steps(codec, span), workspace->path.inputs);
    fl_codec_run_encoder(codec, workspace, span, state, side);
    send_bits(codec, workspace, span);
    if (codec->stealing.period)
        fl_stealing_overwrite(&codec->stealing, steal_phase(codec, span), side, workspace->bits,
                              span.count * codec->constellation.label_bits);
    label_symbols(codec, workspace->bits, span.count, workspace->labels);
}

/* The symbols that the surviving path would have sent, with the stolen bits as they were heard. */
static void retrace(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                    const fl_decoded *decoded)
{
    send_bits(codec, workspace, span);
    if (codec->stealing.period) {
        uint8_t *heard = workspace->path.labels;
        for (size_t i = 0; i < fl_codec_side_bits(codec, span); i++)
            heard[i] = decoded->side[i] > 0;
        fl_stealing_overwrite(&codec->stealing, steal_phase(codec, span), heard, workspace->bits,
                              span.count * codec->constellation.label_bits);
    }
    label_symbols(codec, workspace->bits, span.count, decoded->labels);
}

static double decode(const fl_codec *codec, fl_workspace *workspace, fl_span span,
                     const fl_cf32 *symbols, const fl_decoded *decoded)
{
    fl_gray_soft_bits(&codec->gray, symbols, span.count, workspace->soft, workspace->nearest);
    if (codec->stealing.period)
        fl_stealing_take(&codec->stealing, steal_phase(codec, span), workspace->soft,
                         span.count * codec->constellation.label_bits,
                         decoded ? decoded->side : workspace->stolen);
    fl_puncture_costs(&codec->puncture, workspace->soft, steps(codec, span.count),
                      workspace->costs);
    const uint64_t sum = fl_codec_run_decoder(codec, workspace, span, decoded);
    if (decoded) {
        fl_pack_bits(workspace->path.inputs, 1, fl_codec_data_steps(codec, span), decoded->bytes);
        retrace(codec, workspace, span, decoded);
    }
    /* Contradicting a soft value of one unit means moving to the other point. */
    const double spacing = (double)codec->constellation.spacing;
    return (double)sum * spacing * spacing / FL_SOFT_UNIT;
}

const fl_codec_family fl_convolutional_family = {init, steps, fl_codec_data_steps, encode, decode};
