/* Why a node did something, built up a clause at a time for events.csv. */
#pragma once

#include "nodes/base/error.h"

typedef struct {
    char text[320];
} fl_reason;

static inline void fl_reason_clear(fl_reason *reason)
{
    reason->text[0] = '\0';
}

/* Appends a clause, after a semicolon unless it is the first. What does not fit is cut off. */
void fl_reason_add(fl_reason *reason, const char *format, ...) FL_PRINTF(2, 3);
