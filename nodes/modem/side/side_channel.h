/* Fitting a link's side channel to one mode. */
#pragma once

#include "nodes/modem/code/codec.h"

/* Whether the method is meant for this kind of mode at all: stealing is for the convolutional
 * modes, switching for every coded one. */
bool fl_side_method_suits(Fadelink__SideMethod method, uint32_t mode);

/* Gives the codec its side channel, for frames of so many data symbols. If the mode cannot carry
 * it, the error says why and the codec stays as it was.
 *
 * `auto` takes the first of these that has room for the status word in each frame: switching as the
 * settings say, switching among four encoders, stealing. If none has, it takes the first. */
bool fl_codec_add_side_channel(fl_codec *codec, const fl_side_settings *settings,
                               size_t data_symbols, fl_error *error);
