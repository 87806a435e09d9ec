/* Short forms of a link's figures, the same in the view and in printed lines. A value that was not
 * measured is a dash. */
#pragma once

#include "nodes/base/error.h"

typedef struct {
    char text[320];
} fl_words;

fl_words fl_words_of(const char *format, ...) FL_PRINTF(1, 2);

fl_words fl_db_words(double db);         /* "-3.5 dB" */
fl_words fl_percent_words(double ratio); /* "0.42%" */
fl_words fl_bit_rate_words(double bps);  /* "4.72 Mbps" */
fl_words fl_pace_words(double speed);    /* "real time", "0.5x" or "unpaced" */
fl_words fl_moment_words(double time_s); /* "4.200448 s" */
