/* Decimal points and commas. "1,234" alone could be either a decimal or a thousand, so the marks
 * are read as decimal and judged at the end, by what the rest of the table showed. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"
#include "tools/scenario/trace/table.h"

typedef struct {
    bool proven;          /* to be decimal */
    size_t doubtful_line; /* the first, or 0 */
    fl_cell doubtful;
} fl_mark_use;

typedef struct {
    char declared; /* '.' or ',', once the other is known to be a thousands mark; or 0 */
    fl_mark_use point, comma;
} fl_decimals;

/* Rewrites a number with a decimal point. Where a thousand is out of range, there is no doubt. */
void fl_decimals_convert(fl_decimals *decimals, char *text, bool may_be_thousands, size_t line);

/* Fails, and tells the line, if a doubt remains. */
bool fl_decimals_judge(const fl_decimals *decimals, char delimiter, size_t *line, fl_error *error);

/* Whether the text is a bare number, with either mark. */
bool fl_is_number(const char *text);
