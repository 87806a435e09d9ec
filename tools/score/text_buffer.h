/* A text of any length, written through a stream. */
#pragma once

#include <stdio.h>

typedef struct {
    FILE *stream;
    char *text;
    size_t length;
} fl_text_buffer;

/* The buffer must stay where it is until it is closed. */
FILE *fl_text_buffer_open(fl_text_buffer *buffer);

/* Good until the next write. */
const char *fl_text_buffer_so_far(fl_text_buffer *buffer);

/* The caller frees the text. */
char *fl_text_buffer_close(fl_text_buffer *buffer);
