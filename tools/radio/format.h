/* How complex samples are stored, by SigMF's names: cf32_le, ci16_be, cu8 and so on. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "nodes/base/error.h"
#include "nodes/base/maths/cf32.h"

typedef struct {
    char kind;           /* 'f' for floating point, 'i' for signed, 'u' for unsigned */
    unsigned part_bytes; /* of I, and of Q */
    bool big_endian;
} fl_sample_format;

#define FL_CF32 ((fl_sample_format){'f', 4, false})

/* Without _le or _be, it is little-endian. */
bool fl_sample_format_parse(const char *name, fl_sample_format *format, fl_error *error);

/* What a raw file's ending, such as .cu8 or .cs16, says that it holds; else cf32. */
fl_sample_format fl_sample_format_of_path(const char *path);

bool fl_is_cf32(fl_sample_format format);
size_t fl_sample_bytes(fl_sample_format format);

/* Integers are scaled so that their range becomes -1 to just under 1. */
void fl_samples_convert(fl_sample_format format, const uint8_t *bytes, size_t count,
                        fl_cf32 *samples);
