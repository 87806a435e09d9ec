#include "tools/commands/filter.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool fl_filter_refuse_terminal(int stream, fl_error *error)
{
    const bool input = stream == STDIN_FILENO;
    return !isatty(stream) ||
           fl_fail(error, FL_BAD_INPUT,
                   "samples are binary, so they go through files or pipes, not a terminal: add %s",
                   input ? "< in.cf32" : "> out.cf32");
}

bool fl_filter_read(void *bytes, size_t room, size_t *got, fl_error *error)
{
    const ssize_t count = read(STDIN_FILENO, bytes, room);
    *got = count < 0 ? 0 : (size_t)count;
    return count >= 0 ||
           fl_fail(error, FL_BAD_INPUT, "cannot read standard input: %s", strerror(errno));
}

bool fl_filter_write(const void *bytes, size_t count, fl_error *error)
{
    if (fwrite(bytes, 1, count, stdout) == count && fflush(stdout) == 0)
        return true;
    if (errno == EPIPE)
        return fl_fail(error, FL_RUN_BROKE,
                       "the reader of standard output closed the pipe before the input ended");
    return fl_fail(error, FL_RUN_BROKE, "cannot write to standard output: %s", strerror(errno));
}

static bool is_finite(fl_cf32 sample)
{
    return isfinite(sample.re) && isfinite(sample.im);
}

/* Bad samples are rare, so a pass that vectorises comes before any search for one. */
static size_t leading_finite(const fl_cf32 *samples, size_t count)
{
    int all_finite = 1;
    for (size_t i = 0; i < count; i++)
        all_finite &= (isfinite(samples[i].re) != 0) & (isfinite(samples[i].im) != 0);
    size_t good = all_finite ? count : 0;
    while (good < count && is_finite(samples[good]))
        good++;
    return good;
}

bool fl_filter_read_samples(fl_sample_sink *sink, void *context, fl_error *error)
{
    fl_cf32 samples[FL_FILTER_SAMPLES];
    uint64_t passed = 0;
    size_t held_bytes = 0;
    size_t got = 0;
    do {
        if (!fl_filter_read((char *)samples + held_bytes, sizeof samples - held_bytes, &got, error))
            return false;
        held_bytes += got;
        const size_t whole = held_bytes / sizeof *samples;
        const size_t good = leading_finite(samples, whole);
        if (good && !sink(context, samples, good, error))
            return false;
        passed += good;
        if (good < whole)
            return fl_fail(error, FL_BAD_INPUT,
                           "input sample %" PRIu64 " (counting from 0) is NaN or infinite; the "
                           "input must be cf32, pairs of little-endian 32-bit floats",
                           passed);
        held_bytes %= sizeof *samples;
        memmove(samples, samples + whole, held_bytes);
    } while (got);
    return held_bytes == 0 ||
           fl_fail(error, FL_BAD_INPUT,
                   "the input ends inside sample %" PRIu64 " (counting from 0), after %zu of its 8 "
                   "bytes: it was cut short, or is not cf32",
                   passed, held_bytes);
}
