/* Which of a sweep's points one process works on. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"

enum {
    FL_MAX_SHARDS = 10000,
};

typedef struct {
    size_t number, count; /* The number runs from 1. */
} fl_shard;

/* From "I/N" or, if the text is NULL, from a Slurm job array's variables; 1/1 without either. */
bool fl_shard_choose(fl_shard *shard, const char *text, fl_error *error);

bool fl_shard_has(fl_shard shard, size_t point);
