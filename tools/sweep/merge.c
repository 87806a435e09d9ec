#include "tools/sweep/merge.h"

#include <stdarg.h>

#include "nodes/base/memory.h"

/* What is kept of a folder once its points have been gathered. */
typedef struct {
    size_t kind; /* which of the different sweeps it belongs to */
    size_t number, points, points_done;
    bool readable;
} shard_folder;

/* All the shards of one sweep. */
typedef struct {
    fl_sweep sweep;
    const char *first_folder;
    size_t folders;
} gathering;

typedef struct {
    gathering *kinds;
    size_t kind_count, faults;
} merger;

FL_PRINTF(2, 3) static void complain(merger *merge, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("fadelink: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    merge->faults++;
}

static const char *difference(const fl_sweep *a, const fl_sweep *b)
{
    const char *found = fl_sweep_difference(a, b);
    return found || a->shard.count == b->shard.count ? found : "another number of shards";
}

/* Takes over the shard, and tells which kind it is. */
static size_t gather(merger *merge, fl_sweep *shard, const char *folder)
{
    size_t kind = 0;
    while (kind < merge->kind_count && difference(&merge->kinds[kind].sweep, shard))
        kind++;
    gathering *all = &merge->kinds[kind];
    if (all->folders++ == 0) {
        *all = (gathering){*shard, folder, 1};
        return merge->kind_count++;
    }
    for (size_t i = fl_grid_points(&shard->grid); i-- > 0;)
        if (shard->points[i].done)
            all->sweep.points[i] = shard->points[i];
    fl_sweep_free(shard);
    return kind;
}

static shard_folder read_folder(merger *merge, const char *folder)
{
    fl_sweep shard = {0};
    fl_error error;
    if (!fl_sweep_read(&shard, folder, &error)) {
        complain(merge, "%s", error.message);
        fl_sweep_free(&shard);
        return (shard_folder){0};
    }
    shard_folder found = {0, shard.shard.number, fl_sweep_points(&shard),
                          fl_sweep_points_done(&shard), true};
    found.kind = gather(merge, &shard, folder);
    return found;
}

/* The stranger may well be named first, so the sweep that is meant is the one with most folders. */
static size_t commonest_kind(const merger *merge)
{
    size_t best = 0;
    for (size_t kind = 1; kind < merge->kind_count; kind++)
        if (merge->kinds[kind].folders > merge->kinds[best].folders)
            best = kind;
    return best;
}

static void name_missing(merger *merge, const char *const *holders, size_t count)
{
    for (size_t first = 1, last; first <= count; first = last + 1) {
        for (last = first; !holders[first] && last < count && !holders[last + 1];)
            last++;
        if (last > first)
            complain(merge, "shards %zu/%zu to %zu/%zu are missing", first, count, last, count);
        else if (!holders[first])
            complain(merge, "shard %zu/%zu is missing", first, count);
    }
}

static void check_shards(merger *merge, size_t kind, const char *const *folders,
                         const shard_folder *found, size_t folder_count)
{
    const gathering *meant = &merge->kinds[kind];
    const size_t count = meant->sweep.shard.count;
    const char **holders = fl_alloc(count + 1, sizeof *holders);
    for (size_t i = 0; i < folder_count; i++) {
        const size_t number = found[i].number;
        if (!found[i].readable)
            continue;
        if (found[i].kind != kind) {
            complain(merge, "%s is foreign: it has %s than %s", folders[i],
                     difference(&meant->sweep, &merge->kinds[found[i].kind].sweep),
                     meant->first_folder);
            continue;
        }
        if (holders[number])
            complain(merge, "shard %zu/%zu is doubled: it is in %s and in %s", number, count,
                     holders[number], folders[i]);
        else if (found[i].points_done < found[i].points)
            complain(
                merge,
                "shard %zu/%zu, in %s, is unfinished: %zu of %zu points; run it again to resume",
                number, count, folders[i], found[i].points_done, found[i].points);
        holders[number] = folders[i];
    }
    name_missing(merge, holders, count);
    free(holders);
}

bool fl_sweep_merge(fl_sweep *sweep, const char *const *folders, size_t count, fl_error *error)
{
    merger merge = {.kinds = fl_alloc(count, sizeof *merge.kinds)};
    shard_folder *found = fl_alloc(count, sizeof *found);
    for (size_t i = 0; i < count; i++)
        found[i] = read_folder(&merge, folders[i]);
    const size_t kind = commonest_kind(&merge);
    if (merge.kind_count)
        check_shards(&merge, kind, folders, found, count);

    *sweep = merge.kinds[kind].sweep;
    sweep->shard = (fl_shard){1, 1};
    for (size_t other = 0; other < merge.kind_count; other++)
        if (other != kind)
            fl_sweep_free(&merge.kinds[other].sweep);
    free(merge.kinds);
    free(found);
    return !merge.faults || fl_fail(error, FL_BAD_INPUT, "nothing was merged");
}
