#include "tools/score/text_buffer.h"

#include "nodes/base/memory.h"

FILE *fl_text_buffer_open(fl_text_buffer *buffer)
{
    buffer->stream = open_memstream(&buffer->text, &buffer->length);
    if (!buffer->stream)
        fl_out_of_memory();
    return buffer->stream;
}

const char *fl_text_buffer_so_far(fl_text_buffer *buffer)
{
    if (fflush(buffer->stream) != 0 || ferror(buffer->stream))
        fl_out_of_memory();
    return buffer->text;
}

char *fl_text_buffer_close(fl_text_buffer *buffer)
{
    if (ferror(buffer->stream) || fclose(buffer->stream) != 0)
        fl_out_of_memory();
    return buffer->text;
}
