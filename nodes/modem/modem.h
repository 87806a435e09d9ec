/* A link's fixed settings made concrete: the frame's layout and, for each mode, the codec, what a
 * frame carries and how often it fails. Each end builds its own, and so does the scorer. */
#pragma once

#include "nodes/modem/code/codec.h"
#include "nodes/modem/error_curve.h"
#include "nodes/modem/frame.h"

typedef struct {
    fl_codec *codec;
    size_t payload_bytes;
    size_t side_bits; /* 0 if the mode cannot carry the link's side channel */
    fl_error_curve curve;
} fl_modem_mode;

typedef struct {
    fl_frame frame;
    fl_modem_mode modes[FL_MODES + 1]; /* by number */
    bool has_side_channel;
    uint8_t *scrambler;
    fl_workspace *workspace;
} fl_modem;

fl_codec_settings fl_codec_settings_of(const fl_link *link);

fl_modem *fl_modem_create(const fl_link *link, fl_sync sync, fl_error *error);
void fl_modem_destroy(fl_modem *modem);
