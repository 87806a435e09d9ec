#include "tools/radio/format.h"

#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "cf32 is read and written as it lies");

static const struct {
    const char *name;
    char kind;
    unsigned part_bytes;
} formats[] = {
    {"cf32", 'f', 4},
    {"cf64", 'f', 8},
    {"ci32", 'i', 4},
    {"ci16", 'i', 2},
    {"ci8", 'i', 1},
    {"cu32", 'u', 4},
    {"cu16", 'u', 2},
    {"cu8", 'u', 1},
    /* What SoapySDR and UHD call two of those. */
    {"cs16", 'i', 2},
    {"sc16", 'i', 2},
    {"cs8", 'i', 1},
    {"sc8", 'i', 1},
};

bool fl_sample_format_parse(const char *name, fl_sample_format *format, fl_error *error)
{
    for (size_t i = 0; i < FL_COUNT(formats); i++) {
        const size_t length = strlen(formats[i].name);
        if (strncasecmp(name, formats[i].name, length) != 0)
            continue;
        const char *order = name + length;
        *format = (fl_sample_format){formats[i].kind, formats[i].part_bytes,
                                     strcasecmp(order, "_be") == 0};
        if (!*order || format->big_endian || strcasecmp(order, "_le") == 0)
            return true;
    }
    return fl_fail(error, FL_BAD_INPUT,
                   "'%.40s' is not a format of complex samples; those are cf32, cf64, ci32, ci16, "
                   "ci8, cu32, cu16 and cu8, each with _le or _be if you like",
                   name);
}

fl_sample_format fl_sample_format_of_path(const char *path)
{
    const char *dot = strrchr(path, '.');
    fl_sample_format format;
    return dot && fl_sample_format_parse(dot + 1, &format, &(fl_error){0}) ? format : FL_CF32;
}

bool fl_is_cf32(fl_sample_format format)
{
    return format.kind == 'f' && format.part_bytes == 4 && !format.big_endian;
}

size_t fl_sample_bytes(fl_sample_format format)
{
    return 2 * (size_t)format.part_bytes;
}

static inline float part_at(fl_sample_format format, const uint8_t *bytes)
{
    union {
        uint64_t word;
        float narrow;
        double wide;
    } part = {0};
    for (unsigned i = 0; i < format.part_bytes; i++)
        part.word = part.word << 8 | bytes[format.big_endian ? i : format.part_bytes - 1 - i];
    if (format.kind == 'f')
        return format.part_bytes == 4 ? part.narrow : (float)part.wide;
    /* Flipping the sign bit turns two's complement into offset binary. */
    const int64_t half = ((int64_t)1 << 8 * format.part_bytes) / 2;
    const int64_t offset = (int64_t)part.word ^ (format.kind == 'i' ? half : 0);
    return (float)(offset - half) / (float)half;
}

void fl_samples_convert(fl_sample_format format, const uint8_t *bytes, size_t count,
                        fl_cf32 *samples)
{
    if (fl_is_cf32(format)) {
        memcpy(samples, bytes, count * sizeof *samples);
        return;
    }
    for (size_t i = 0; i < count; i++, bytes += fl_sample_bytes(format))
        samples[i] = (fl_cf32){part_at(format, bytes), part_at(format, bytes + format.part_bytes)};
}
