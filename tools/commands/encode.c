/* fadelink encode: a mode's encoder alone, as a filter. */
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/modem/code/stream.h"
#include "tools/commands/filter.h"
#include "tools/commands/options/codec.h"
#include "tools/radio/file.h"

enum {
    BUFFER_BYTES = 2048,
    BUFFER_SYMBOLS = FL_MOST_SYMBOLS_PER_BYTE * BUFFER_BYTES + FL_STREAM_BACKLOG,
};

static bool encode(fl_stream_encoder *encoder, fl_cf32 *symbols, fl_error *error)
{
    uint8_t bytes[BUFFER_BYTES];
    size_t got = 0;
    do {
        if (!fl_filter_read(bytes, sizeof bytes, &got, error))
            return false;
        const size_t count = got ? fl_stream_encode(encoder, bytes, got, symbols)
                                 : fl_stream_encode_end(encoder, symbols);
        if (!fl_filter_write(symbols, count * sizeof *symbols, error))
            return false;
    } while (got);
    return true;
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    fl_codec *codec = fl_codec_from_arguments(arguments, error);
    if (!codec)
        return false;
    fl_stream_encoder *encoder = fl_stream_encoder_create(codec);
    fl_cf32 *symbols = fl_alloc(BUFFER_SYMBOLS, sizeof *symbols);
    const bool done = fl_refuse_terminal(STDOUT_FILENO, error) && encode(encoder, symbols, error);
    free(symbols);
    fl_stream_encoder_destroy(encoder);
    free(codec);
    return done;
}

const fl_command fl_encode_command = {
    .name = "encode",
    .summary = "encode bytes as cf32 symbols, unframed, from stdin to stdout",
    .usage = "--mode MODE [OPTIONS] < IN > OUT",
    .example = "fadelink encode --mode 16qam-tcm --states 64 < data.bin > symbols.cf32",
    .options = fl_codec_options,
    .run = run,
};
