#include "tools/commands/filter.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tools/radio/file.h"

bool fl_filter_read(void *bytes, size_t room, size_t *got, fl_error *error)
{
    const ssize_t count = read(STDIN_FILENO, bytes, room);
    *got = count < 0 ? 0 : (size_t)count;
    return count >= 0 ||
           fl_fail(error, FL_BAD_INPUT, "cannot read standard input: %s", strerror(errno));
}

bool fl_filter_write(const void *bytes, size_t count, fl_error *error)
{
    return (fwrite(bytes, 1, count, stdout) == count && fflush(stdout) == 0) ||
           fl_fail_to_write("standard output", errno, error);
}

bool fl_filter_read_samples(fl_sample_sink *sink, void *context, fl_error *error)
{
    fl_edge edge = {0};
    fl_source *source = fl_file_source_open(&edge, "-", FL_CF32, error);
    fl_chunk chunk = {.count = 1};
    bool going = source != NULL;
    while (going && chunk.count)
        going = fl_source_read(source, FL_FILTER_SAMPLES, &chunk, error) &&
                (!chunk.count || sink(context, chunk.samples, chunk.count, error));
    fl_source_close(source);
    return going;
}
