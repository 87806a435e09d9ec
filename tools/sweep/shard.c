#include "tools/sweep/shard.h"

#include <stdlib.h>
#include <string.h>

/* A whole number that runs up to this character; -1 for anything else. */
static long number_before(const char *text, char end)
{
    const size_t digits = strspn(text, "0123456789");
    return digits && digits < 10 && text[digits] == end ? strtol(text, NULL, 10) : -1;
}

static long variable(const char *name, long fallback)
{
    const char *text = getenv(name);
    return text ? number_before(text, '\0') : fallback;
}

static bool take(fl_shard *shard, long number, long count)
{
    *shard = (fl_shard){(size_t)number, (size_t)count};
    return number >= 1 && number <= count && count <= FL_MAX_SHARDS;
}

/* An array may count from anywhere, in any step, but one such as 1,2,7 does not tell a task's rank.
 */
static bool take_from_slurm(fl_shard *shard, fl_error *error)
{
    const long count = variable("SLURM_ARRAY_TASK_COUNT", -1);
    const long first = variable("SLURM_ARRAY_TASK_MIN", 1);
    const long step = variable("SLURM_ARRAY_TASK_STEP", 1);
    const long offset = variable("SLURM_ARRAY_TASK_ID", -1) - first;
    const long last = first + (count - 1) * step;
    return (first >= 0 && step > 0 && offset % step == 0 &&
            variable("SLURM_ARRAY_TASK_MAX", last) == last &&
            take(shard, offset / step + 1, count)) ||
           fl_fail(error, FL_BAD_INPUT,
                   "cannot tell the shard from the SLURM_ARRAY_TASK variables; submit an even "
                   "range such as --array=1-8, or give --shard I/N");
}

bool fl_shard_choose(fl_shard *shard, const char *text, fl_error *error)
{
    if (!text)
        return getenv("SLURM_ARRAY_TASK_ID") ? take_from_slurm(shard, error) : take(shard, 1, 1);
    const char *slash = strchr(text, '/');
    return (slash && take(shard, number_before(text, '/'), number_before(slash + 1, '\0'))) ||
           fl_fail(error, FL_BAD_INPUT,
                   "--shard takes I/N, with I from 1 to N and N up to %d, not '%s'", FL_MAX_SHARDS,
                   text);
}

/* Points are dealt like cards, each round starting one shard later. Otherwise, with as many shards
 * as SNRs, one shard would get the slowest point of every curve. */
bool fl_shard_has(fl_shard shard, size_t point)
{
    return (point + point / shard.count) % shard.count == shard.number - 1;
}
