/* The kinds of value that results hold, and how each reads to a person. Every number is a double,
 * and NaN means that it was not measured. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"
#include "nodes/base/units.h"

typedef enum {
    FL_VALUE_COUNT,
    FL_VALUE_FLAG, /* 0 or 1 */
    FL_VALUE_NUMBER,
    FL_VALUE_RATIO,
    FL_VALUE_DB,
    FL_VALUE_SECONDS,
    FL_VALUE_BIT_RATE,
    FL_VALUE_SYMBOL_RATE,
    FL_VALUE_MODE,   /* a mode's number */
    FL_VALUE_SHARES, /* a ratio for each mode */
    FL_VALUE_DIGEST,
} fl_value_kind;

fl_unit fl_value_unit(fl_value_kind kind);

/* The length of the UTF-8 character that starts the text, or 0 if none does (RFC 3629). */
size_t fl_character_bytes(const unsigned char *text);

/* A short text, passed by value so that it can be made inside an argument list. */
typedef struct {
    char text[256];
} fl_phrase;

/* Both cut what does not fit, between characters. */
fl_phrase fl_phrase_of(const char *format, ...) FL_PRINTF(1, 2);
void fl_phrase_add(fl_phrase *phrase, const char *format, ...) FL_PRINTF(2, 3);

/* Such as "1.25%", "-3.2 dB", "4.1 ms" or "not measured". */
fl_phrase fl_value_phrase(fl_value_kind kind, double value);

/* A moment in a run, in seconds and to the microsecond: "4.200448 s". */
fl_phrase fl_time_phrase(double time_s);

/* Such as "1 frame" or "3 frames". */
fl_phrase fl_count_phrase(double count, const char *noun);

/* The text with a space for each control character, which a terminal might obey, and a question
 * mark for each byte that is not UTF-8. */
fl_phrase fl_plain_phrase(const char *text);
