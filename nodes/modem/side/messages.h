/* Text messages on the side channel, whose raw bits are uncoded and often wrong.
 *
 * A message starts with a frame's first side bit and runs on through as many frames as it needs,
 * whatever their modes. It is two blocks of the K=7 rate-1/2 code, each with its own tail: a header
 * of the length and a 24-bit check, then the text and its CRC-32. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    FL_MAX_MESSAGE_BYTES = 200,
};

typedef struct fl_message_writer fl_message_writer;

fl_message_writer *fl_message_writer_create(void);
void fl_message_writer_destroy(fl_message_writer *writer);

bool fl_message_writer_busy(const fl_message_writer *writer);

/* The writer must be idle, and the text from 1 to FL_MAX_MESSAGE_BYTES long. */
void fl_message_writer_start(fl_message_writer *writer, const char *text);

/* Overwrites a frame's side bits, or as many as the message has left. */
void fl_message_writer_fill(fl_message_writer *writer, uint8_t *side, size_t count);

typedef struct fl_message_reader fl_message_reader;

fl_message_reader *fl_message_reader_create(void);
void fl_message_reader_destroy(fl_message_reader *reader);

/* Takes a frame's soft side bits, or NULL for so many that went unheard. Returns the text of a
 * message that ends in them, which lasts until the next call; else NULL. */
const char *fl_message_reader_take(fl_message_reader *reader, const int8_t *side, size_t count);
