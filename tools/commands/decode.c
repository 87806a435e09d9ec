/* fadelink decode: a mode's decoder alone, as a filter. */
#include <stdlib.h>
#include <unistd.h>

#include "nodes/modem/code/stream.h"
#include "tools/commands/filter.h"
#include "tools/commands/options/codec.h"
#include "tools/radio/file.h"

static bool decode(void *decoder, fl_cf32 *samples, size_t count, fl_error *error)
{
    uint8_t bytes[FL_FILTER_SAMPLES + FL_STREAM_BACKLOG];
    return fl_filter_write(bytes, fl_stream_decode(decoder, samples, count, bytes), error);
}

/* What came before a fault in the input is still decoded to its end. */
static bool decode_all(fl_stream_decoder *decoder, fl_error *error)
{
    const bool sound = fl_filter_read_samples(decode, decoder, error);
    if (!sound && error->status != FL_BAD_INPUT)
        return false;
    uint8_t bytes[FL_STREAM_BACKLOG];
    return fl_filter_write(bytes, fl_stream_decode_end(decoder, bytes), error) && sound;
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    fl_codec *codec = fl_codec_from_arguments(arguments, error);
    if (!codec)
        return false;
    fl_stream_decoder *decoder = fl_stream_decoder_create(codec);
    const bool done = fl_refuse_terminal(STDIN_FILENO, error) && decode_all(decoder, error);
    fl_stream_decoder_destroy(decoder);
    free(codec);
    return done;
}

const fl_command fl_decode_command = {
    .name = "decode",
    .summary = "decode cf32 symbols to bytes, unframed, from stdin to stdout",
    .usage = "--mode MODE [OPTIONS] < IN > OUT",
    .example = "fadelink decode --mode qpsk-1/2 --polys 171,-133 < soft.cf32 > data.bin",
    .options = fl_codec_options,
    .run = run,
};
