#include "nodes/modem/modem.h"

#include "nodes/base/memory.h"
#include "nodes/modem/packet.h"
#include "nodes/modem/side/side_channel.h"

fl_codec_settings fl_codec_settings_of(const fl_link *link)
{
    return (fl_codec_settings){.trellis_states = link->trellis_states,
                               .labeling = link->labeling,
                               .descriptors = link->descriptors,
                               .descriptor_count = link->n_descriptors};
}

static fl_modem_mode describe(fl_codec *codec, const fl_link *link, fl_sync sync,
                              const fl_frame *frame)
{
    const fl_span span = fl_whole_span(frame->data_symbols, 0);
    fl_error cannot_carry; /* Checking the scenario has already said so. */
    if (link->side_channel)
        fl_codec_add_side_channel(codec, link->side_channel, span.count, &cannot_carry);
    fl_error_curve curve = fl_error_curve_of(codec->mode, link->trellis_states, sync, frame);
    curve.point_db += codec->stealing.loss_db;
    return (fl_modem_mode){
        .codec = codec,
        .payload_bytes = fl_codec_bits(codec, span) / 8 - FL_NUMBER_BYTES - FL_CRC_BYTES,
        .side_bits = fl_codec_side_bits(codec, span),
        .curve = curve,
    };
}

fl_modem *fl_modem_create(const fl_link *link, fl_sync sync, fl_error *error)
{
    fl_modem *modem = fl_alloc(1, sizeof *modem);
    modem->frame = fl_frame_create(link->frame_symbols, sync != FL_SYNC(SEARCH));
    modem->has_side_channel = link->side_channel && link->side_channel->method != FL_SIDE(NONE);
    modem->scrambler = fl_scrambler_create(link->frame_symbols);
    modem->workspace = fl_workspace_create(link->frame_symbols);
    const fl_codec_settings settings = fl_codec_settings_of(link);
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        fl_codec *codec = fl_codec_create(mode, &settings, error);
        if (!codec) {
            fl_modem_destroy(modem);
            return NULL;
        }
        modem->modes[mode] = describe(codec, link, sync, &modem->frame);
    }
    return modem;
}

void fl_modem_destroy(fl_modem *modem)
{
    if (!modem)
        return;
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        free(modem->modes[mode].codec);
    fl_workspace_destroy(modem->workspace);
    free(modem->scrambler);
    fl_frame_destroy(&modem->frame);
    free(modem);
}
