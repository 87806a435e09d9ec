/* Fuzz targets. Each takes any bytes, and aborts if a promise of the code under test is broken.
 * libFuzzer drives them through libfuzzer.c, and the unit tests through replay.c. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "nodes/base/error.h"

typedef struct {
    const uint8_t *bytes;
    size_t size;
} fuzz_input;

typedef void fuzz_target(fuzz_input input);

/* Each has its code in targets/NAME.c, and its seeds and past findings in inputs/NAME/. */
#define FUZZ_TARGETS(X)                                                                            \
    X(control)                                                                                     \
    X(expectation)                                                                                 \
    X(override)                                                                                    \
    X(reports)                                                                                     \
    X(samples)                                                                                     \
    X(scenario)                                                                                    \
    X(sigmf)                                                                                       \
    X(stored_results)                                                                              \
    X(tags)                                                                                        \
    X(telemetry)                                                                                   \
    X(trace)                                                                                       \
    X(units)

#define FUZZ_DECLARE(name) fuzz_target fuzz_##name;
FUZZ_TARGETS(FUZZ_DECLARE)

/* Finds a target, and moves into a scratch folder for it, which is removed at exit. */
fuzz_target *fuzz_start(const char *name);

/* Unlike assert, these hold in every build. The second prints why a call failed. */
#define REQUIRE(condition) fuzz_require(condition, #condition, __FILE__, __LINE__)
#define REQUIRE_DONE(call, error) fuzz_require(call, (error)->message, __FILE__, __LINE__)
void fuzz_require(bool holds, const char *what, const char *file, int line);

/* A refusal must have this status and say something. */
void fuzz_require_refusal(const fl_error *error, fl_status status);

/* Takes what precedes the separator, or else everything, off the front of the input. */
fuzz_input fuzz_take_until(fuzz_input *input, char separator);

/* The input as a string, which the caller frees. */
char *fuzz_string(fuzz_input input);

/* Writes a file in the scratch folder. */
void fuzz_write(const char *name, fuzz_input content);
void fuzz_write_text(const char *name, const char *text);
