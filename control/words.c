#include "control/words.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

fl_words fl_words_of(const char *format, ...)
{
    fl_words words;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words.text, sizeof words.text, format, arguments);
    va_end(arguments);
    return words;
}

fl_words fl_db_words(double db)
{
    /* Adding 0 turns -0 into 0. */
    return isnan(db) ? (fl_words){"-"} : fl_words_of("%.1f dB", rint(db * 10) / 10 + 0.0);
}

fl_words fl_percent_words(double ratio)
{
    if (isnan(ratio))
        return (fl_words){"-"};
    if (ratio > 0 && ratio < 1e-4)
        return (fl_words){"<0.01%"};
    return fl_words_of("%.*f%%", ratio == 0 || ratio >= 1 ? 0 : ratio < 0.1 ? 2 : 1, 100 * ratio);
}

fl_words fl_bit_rate_words(double bps)
{
    static const char *const prefixes[] = {"", "k", "M", "G"};
    if (isnan(bps))
        return (fl_words){"-"};
    int prefix = 0;
    for (; prefix < 3 && bps >= 999.5; prefix++)
        bps /= 1000;
    const int decimals = bps == 0 || bps >= 99.95 ? 0 : bps >= 9.995 ? 1 : 2;
    return fl_words_of("%.*f %sbps", decimals, bps, prefixes[prefix]);
}

fl_words fl_pace_words(double speed)
{
    if (speed == 0 || speed == 1)
        return fl_words_of("%s", speed == 0 ? "unpaced" : "real time");
    return fl_words_of("%gx", speed);
}

fl_words fl_moment_words(double time_s)
{
    return fl_words_of("%.15g s", rint(time_s * 1e9) / 1e9);
}
