/* Expectations: comparisons such as "fer < 2%" or "mean(power_db) > -1dB". */
#pragma once

#include "nodes/base/error.h"
#include "nodes/base/time/timing.h"
#include "tools/score/digest.h"
#include "tools/score/tally.h"

/* Whether the text is a comparison that the scorer can judge. The message names the cause, and
 * the nearest valid name, but not the file or line. */
bool fl_expectation_check(const char *text, fl_error *error);

typedef enum {
    FL_OF_WINDOW, /* a figure, worked out over the window */
    FL_OF_EVERY,  /* a column, on every frame */
    FL_OF_MEAN,
    FL_OF_MIN,
    FL_OF_MAX,
} fl_reduction;

/* The orderings that satisfy a comparison: <= is FL_LESS | FL_EQUAL. */
enum {
    FL_LESS = 1,
    FL_EQUAL = 2,
    FL_GREATER = 4,
};

typedef struct {
    fl_reduction reduction;
    const fl_figure *figure; /* for FL_OF_WINDOW */
    const fl_column *column; /* for the others */
    uint32_t mode;           /* whose share */
    fl_value_kind kind;
    unsigned orderings;
    double value;
    fl_digest digest;
} fl_comparison;

bool fl_comparison_parse(const char *text, fl_comparison *comparison, fl_error *error);

/* Never true of a value that was not measured. */
bool fl_comparison_holds(const fl_comparison *comparison, double measured);

/* The frames [first, end) that start within an expectation's times. */
typedef struct {
    uint64_t first, end;
} fl_window;

/* Fails as bad input if there are none. */
bool fl_expectation_window(const fl_expectation *expectation, const fl_timing *timing,
                           fl_window *window, fl_error *error);
