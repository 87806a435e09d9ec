/* Text laid out for a terminal: lines that wrap, and colour and symbols where they will show. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "tools/score/value.h"

enum {
    FL_PAGE_COLUMNS = 100,
    FL_PAGE_LEAST_COLUMNS = 80,
};

typedef struct {
    FILE *stream;
    bool unicode, colour;
    int columns; /* FL_PAGE_COLUMNS, or fewer on a narrow terminal */
} fl_page;

/* The values are ANSI's. */
typedef enum {
    FL_INK_PLAIN = 0,
    FL_INK_BOLD = 1,
    FL_INK_FAINT = 2,
    FL_INK_RED = 31,
    FL_INK_GREEN = 32,
    FL_INK_YELLOW = 33,
    FL_INK_MAGENTA = 35,
    FL_INK_CYAN = 36,
} fl_ink;

/* Follows the locale, NO_COLOR and whether the stream is a terminal. */
fl_page fl_page_on(FILE *stream);

void fl_page_print(const fl_page *page, fl_ink ink, const char *format, ...) FL_PRINTF(3, 4);

/* Ends a line that has reached this column, breaking the text at spaces and going on beneath. */
void fl_page_wrap(const fl_page *page, int column, const char *text);
