/* The options that choose a codec, which encode and decode share. */
#pragma once

#include "nodes/modem/code/codec.h"
#include "tools/commands/command.h"

extern const fl_option fl_codec_options[];

/* Fails on an option that does not apply to the mode, too. Release with free. */
fl_codec *fl_codec_from_arguments(const fl_arguments *arguments, fl_error *error);
