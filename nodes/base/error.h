/* The one error convention. A function that can fail takes an fl_error last, and returns false
 * (or NULL) after filling it in; after a success it means nothing. Only main() prints it. A
 * programmer's mistake is an assert. */
#pragma once

#include <stdbool.h>

#define FL_PRINTF(format_index, first_argument)                                                    \
    __attribute__((format(printf, format_index, first_argument)))

/* The values are the executable's exit statuses. */
typedef enum {
    FL_DONE = 0,
    FL_EXPECTATION_FAILED = 1,
    FL_BAD_INPUT = 2,
    FL_RUN_BROKE = 3,
    FL_INTERRUPTED = 130,
} fl_status;

typedef struct {
    fl_status status;
    char message[1024];
} fl_error;

/* Records a failure and returns false, for `return fl_fail(...)`. */
bool fl_fail(fl_error *error, fl_status status, const char *format, ...) FL_PRINTF(3, 4);

/* Puts the place of a failure, such as "link.yaml:12: ", before its message. Returns false. */
bool fl_fail_at(fl_error *error, const char *format, ...) FL_PRINTF(2, 3);
