#include "nodes/modem/side/messages.h"

#include <assert.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/code/codec.h"
#include "nodes/modem/packet.h"

enum {
    TAIL_BITS = 6,
    HEADER_BYTES = 4,
    HEADER_BITS = 2 * (8 * HEADER_BYTES + TAIL_BITS),
    MOST_BLOCK_BYTES = FL_MAX_MESSAGE_BYTES + FL_CRC_BYTES,
    MOST_BLOCK_BITS = 2 * (8 * MOST_BLOCK_BYTES + TAIL_BITS),
};

/* The messages' code is that of bpsk-1/2, with a side bit for each symbol. */
typedef struct {
    fl_codec *codec;
    fl_workspace *workspace;
    uint8_t *scrambler;
    fl_cf32 symbols[MOST_BLOCK_BITS];
} block_code;

static void open_code(block_code *code)
{
    fl_error never;
    code->codec = fl_codec_create(fl_mode_named("bpsk-1/2"), &(fl_codec_settings){0}, &never);
    code->workspace = fl_workspace_create(MOST_BLOCK_BITS);
    code->scrambler = fl_scrambler_create(MOST_BLOCK_BYTES);
}

static void close_code(block_code *code)
{
    free(code->scrambler);
    fl_workspace_destroy(code->workspace);
    free(code->codec);
}

static size_t block_bits(size_t bytes)
{
    return 2 * (8 * bytes + TAIL_BITS);
}

static void make_header(size_t length, uint8_t header[1 + FL_CRC_BYTES])
{
    header[0] = (uint8_t)length;
    fl_crc_append(header, 1);
}

struct fl_message_writer {
    block_code code;
    uint8_t bits[HEADER_BITS + MOST_BLOCK_BITS];
    size_t count, sent;
};

fl_message_writer *fl_message_writer_create(void)
{
    fl_message_writer *writer = fl_alloc(1, sizeof *writer);
    open_code(&writer->code);
    return writer;
}

void fl_message_writer_destroy(fl_message_writer *writer)
{
    if (writer)
        close_code(&writer->code);
    free(writer);
}

bool fl_message_writer_busy(const fl_message_writer *writer)
{
    return writer->sent < writer->count;
}

static void append_block(fl_message_writer *writer, uint8_t *bytes, size_t count)
{
    block_code *code = &writer->code;
    fl_scramble(bytes, count, code->scrambler);
    fl_codec_encode(code->codec, code->workspace, fl_whole_span(block_bits(count), 0),
                    &(unsigned){0}, bytes, NULL, code->symbols);
    for (size_t i = 0; i < block_bits(count); i++)
        writer->bits[writer->count++] = code->symbols[i].re > 0;
}

void fl_message_writer_start(fl_message_writer *writer, const char *text)
{
    const size_t length = strlen(text);
    assert(!fl_message_writer_busy(writer) && length >= 1 && length <= FL_MAX_MESSAGE_BYTES);
    writer->count = writer->sent = 0;
    uint8_t bytes[MOST_BLOCK_BYTES];
    make_header(length, bytes);
    append_block(writer, bytes, HEADER_BYTES);
    memcpy(bytes, text, length + 1);
    fl_crc_append(bytes, length);
    append_block(writer, bytes, length + FL_CRC_BYTES);
}

void fl_message_writer_fill(fl_message_writer *writer, uint8_t *side, size_t count)
{
    for (size_t i = 0; i < count && fl_message_writer_busy(writer); i++)
        side[i] = writer->bits[writer->sent++];
}

struct fl_message_reader {
    block_code code;
    fl_decoded decoded;

    /* The latest bits, and whether each was the first of its frame, in rings. */
    int8_t recent[HEADER_BITS];
    bool opens_frame[HEADER_BITS];
    size_t oldest;

    size_t length; /* that the latest header gave; 0 once its text has been read */
    int8_t body[MOST_BLOCK_BITS];
    size_t body_bits;
    char text[FL_MAX_MESSAGE_BYTES + 1];
};

fl_message_reader *fl_message_reader_create(void)
{
    fl_message_reader *reader = fl_alloc(1, sizeof *reader);
    open_code(&reader->code);
    reader->decoded = fl_decoded_create(MOST_BLOCK_BITS);
    return reader;
}

void fl_message_reader_destroy(fl_message_reader *reader)
{
    if (!reader)
        return;
    fl_decoded_destroy(&reader->decoded);
    close_code(&reader->code);
    free(reader);
}

/* Decodes a block whose soft bits start at first, and wrap round at its end. */
static const uint8_t *decode_block(fl_message_reader *reader, const int8_t *soft, size_t first,
                                   size_t bytes)
{
    block_code *code = &reader->code;
    const size_t count = block_bits(bytes);
    for (size_t i = 0; i < count; i++)
        code->symbols[i] = (fl_cf32){(float)soft[(first + i) % count] / FL_SOFT_UNIT, 0};
    fl_codec_decode(code->codec, code->workspace, fl_whole_span(count, 0), code->symbols,
                    &reader->decoded);
    fl_scramble(reader->decoded.bytes, bytes, code->scrambler);
    return reader->decoded.bytes;
}

static void look_for_header(fl_message_reader *reader)
{
    const uint8_t *heard = decode_block(reader, reader->recent, reader->oldest, HEADER_BYTES);
    uint8_t header[1 + FL_CRC_BYTES];
    make_header(heard[0], header);
    if (heard[0] <= FL_MAX_MESSAGE_BYTES && memcmp(heard, header, HEADER_BYTES) == 0) {
        reader->length = heard[0];
        reader->body_bits = 0;
    }
}

/* Returns whether this bit completed a message that passes its CRC. */
static bool extend_body(fl_message_reader *reader, int8_t bit)
{
    const size_t length = reader->length;
    reader->body[reader->body_bits++] = bit;
    if (reader->body_bits < block_bits(length + FL_CRC_BYTES))
        return false;
    reader->length = 0;
    const uint8_t *heard = decode_block(reader, reader->body, 0, length + FL_CRC_BYTES);
    memcpy(reader->text, heard, length);
    reader->text[length] = '\0';
    return fl_crc_holds(heard, length);
}

const char *fl_message_reader_take(fl_message_reader *reader, const int8_t *side, size_t count)
{
    bool complete = false;
    for (size_t i = 0; i < count; i++) {
        const int8_t bit = (int8_t)(side ? side[i] : 0);
        if (reader->length)
            complete = extend_body(reader, bit);
        reader->recent[reader->oldest] = bit;
        reader->opens_frame[reader->oldest] = i == 0;
        reader->oldest = (reader->oldest + 1) % HEADER_BITS;
        if (reader->opens_frame[reader->oldest])
            look_for_header(reader);
    }
    return complete ? reader->text : NULL;
}
