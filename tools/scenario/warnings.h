/* Warnings go to stderr, each once, however often a sweep loads the scenario that draws it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    FL_MAX_WARNINGS = 50,
};

/* What has been said. It starts zeroed. */
typedef struct {
    uint64_t hashes[FL_MAX_WARNINGS];
    size_t count;
} fl_warnings;

void fl_warn(fl_warnings *warnings, const char *message);
