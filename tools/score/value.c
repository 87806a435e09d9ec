#include "tools/score/value.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "nodes/modem/mode.h"

size_t fl_character_bytes(const unsigned char *text)
{
    const unsigned lead = text[0];
    if (lead < 0x80)
        return 1;
    const unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (lead < 0xc2 || lead > 0xf4 || text[1] < low || text[1] > high)
        return 0;
    const size_t bytes = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    for (size_t i = 2; i < bytes; i++)
        if ((text[i] & 0xc0) != 0x80)
            return 0;
    return bytes;
}

FL_PRINTF(2, 0) static void append(fl_phrase *phrase, const char *format, va_list arguments)
{
    size_t at = strlen(phrase->text);
    const size_t room = sizeof phrase->text - at;
    if ((size_t)vsnprintf(phrase->text + at, room, format, arguments) < room)
        return;
    const unsigned char *text = (const unsigned char *)phrase->text;
    while (text[at] && fl_character_bytes(text + at))
        at += fl_character_bytes(text + at);
    phrase->text[at] = '\0';
}

fl_phrase fl_phrase_of(const char *format, ...)
{
    fl_phrase phrase = {""};
    va_list arguments;
    va_start(arguments, format);
    append(&phrase, format, arguments);
    va_end(arguments);
    return phrase;
}

void fl_phrase_add(fl_phrase *phrase, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append(phrase, format, arguments);
    va_end(arguments);
}

fl_unit fl_value_unit(fl_value_kind kind)
{
    static const fl_unit units[FL_VALUE_DIGEST + 1] = {
        [FL_VALUE_RATIO] = FL_UNIT_RATIO,  [FL_VALUE_SHARES] = FL_UNIT_RATIO,
        [FL_VALUE_DB] = FL_UNIT_DB,        [FL_VALUE_SECONDS] = FL_UNIT_SECONDS,
        [FL_VALUE_BIT_RATE] = FL_UNIT_BPS, [FL_VALUE_SYMBOL_RATE] = FL_UNIT_BAUD,
    };
    return units[kind];
}

/* As a scenario would have it, but with a space before the unit. */
static fl_phrase prefixed_phrase(fl_value_kind kind, double value)
{
    const fl_quantity_text rounded = fl_quantity_round(value, fl_value_unit(kind), 4);
    const size_t digits = strspn(rounded.text, "0123456789.e+-");
    return fl_phrase_of("%.*s %s", (int)digits, rounded.text, rounded.text + digits);
}

static fl_phrase ratio_phrase(double ratio)
{
    if (ratio > 0 && ratio < 1e-4)
        return fl_phrase_of("%.2e", ratio);
    /* More digits keep a ratio near 1 from reading as 100%. */
    int digits = 3 + (ratio > 1);
    while (fabs(1 - ratio) < 0.5 * pow(10, -digits) && digits < 9)
        digits++;
    return fl_phrase_of("%.*g%%", digits, 100 * ratio);
}

fl_phrase fl_value_phrase(fl_value_kind kind, double value)
{
    if (isnan(value))
        return fl_phrase_of("not measured");
    switch (kind) {
    case FL_VALUE_COUNT:
    case FL_VALUE_FLAG:
        return fl_phrase_of(value == floor(value) ? "%.0f" : "%.6g", value);
    case FL_VALUE_RATIO:
    case FL_VALUE_SHARES:
        return ratio_phrase(value);
    case FL_VALUE_DB:
        /* Adding 0 turns -0 into 0. */
        return fl_phrase_of("%g dB", rint(value * 100) / 100 + 0.0);
    case FL_VALUE_SECONDS:
    case FL_VALUE_BIT_RATE:
    case FL_VALUE_SYMBOL_RATE:
        return prefixed_phrase(kind, value);
    case FL_VALUE_MODE:
        return fl_phrase_of("%s", fl_mode_name((uint32_t)value));
    default:
        return fl_phrase_of("%.6g", value);
    }
}

fl_phrase fl_time_phrase(double time_s)
{
    return fl_phrase_of("%.15g s", rint(time_s * 1e6) / 1e6);
}

fl_phrase fl_count_phrase(double count, const char *noun)
{
    return fl_phrase_of("%.0f %s%s", count, noun, count == 1 ? "" : "s");
}

fl_phrase fl_plain_phrase(const char *text)
{
    fl_phrase phrase = {""};
    size_t length = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        const size_t bytes = fl_character_bytes(at);
        if (length + bytes + 1 >= sizeof phrase.text)
            break;
        if (!bytes) {
            phrase.text[length++] = '?';
        } else if (at[0] < ' ' || at[0] == 0x7f || (at[0] == 0xc2 && at[1] < 0xa0)) {
            phrase.text[length++] = ' ';
        } else {
            memcpy(phrase.text + length, at, bytes);
            length += bytes;
        }
        at += bytes ? bytes : 1;
    }
    return phrase;
}
