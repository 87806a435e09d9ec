#include "control/chronicle.h"

#include <math.h>

#include "nodes/base/memory.h"

enum {
    SLOTS = FL_MAX_COLUMNS + 1, /* the last is still filling */
    RECENT_COLUMNS = 32,
};

/* A frame goes into scale 0, and each column that fills goes into the scale above, so a frame
 * costs two merges on average. */
struct fl_chronicle {
    fl_spell total;
    fl_spell rings[FL_CHRONICLE_SCALES][SLOTS];
};

static fl_spell empty(void)
{
    fl_spell none = FADELINK__SPELL__INIT;
    none.least_snr_db = none.most_snr_db = none.least_estimate_db = none.most_estimate_db = NAN;
    none.full_power_snr_db = none.power_db = none.metric_share = NAN;
    return none;
}

/* fminf and fmaxf pass over a NaN. */
static void merge(fl_spell *into, const fl_spell *later)
{
    into->frames += later->frames;
    into->frames_lost += later->frames_lost;
    into->bits += later->bits;
    into->oracle_bits += later->oracle_bits;
    into->mode = later->frames ? later->mode : into->mode;
    into->phase_jumped |= later->phase_jumped;
    into->least_snr_db = fminf(into->least_snr_db, later->least_snr_db);
    into->most_snr_db = fmaxf(into->most_snr_db, later->most_snr_db);
    into->least_estimate_db = fminf(into->least_estimate_db, later->least_estimate_db);
    into->most_estimate_db = fmaxf(into->most_estimate_db, later->most_estimate_db);
    into->full_power_snr_db = fminf(into->full_power_snr_db, later->full_power_snr_db);
    into->power_db = fmaxf(into->power_db, later->power_db);
    into->metric_share = fmaxf(into->metric_share, later->metric_share);
}

static size_t slot_of(uint64_t frame, unsigned scale)
{
    return (frame >> scale) % SLOTS;
}

fl_chronicle *fl_chronicle_create(void)
{
    fl_chronicle *chronicle = fl_alloc(1, sizeof *chronicle);
    chronicle->total = empty();
    for (unsigned scale = 0; scale < FL_CHRONICLE_SCALES; scale++)
        chronicle->rings[scale][0] = empty();
    return chronicle;
}

void fl_chronicle_add(fl_chronicle *chronicle, const fl_spell *frame)
{
    const uint64_t index = chronicle->total.frames;
    merge(&chronicle->total, frame);
    const fl_spell *filled = frame;
    for (unsigned scale = 0; scale < FL_CHRONICLE_SCALES; scale++) {
        fl_spell *column = &chronicle->rings[scale][slot_of(index, scale)];
        merge(column, filled);
        if (column->frames < UINT64_C(1) << scale)
            return;
        chronicle->rings[scale][slot_of(index + 1, scale)] = empty();
        filled = column;
    }
}

void fl_chronicle_mark_jump(fl_chronicle *chronicle, uint64_t frame)
{
    for (unsigned scale = 0; scale < FL_CHRONICLE_SCALES; scale++)
        if ((chronicle->total.frames >> scale) - (frame >> scale) < SLOTS)
            chronicle->rings[scale][slot_of(frame, scale)].phase_jumped = true;
}

fl_spell fl_chronicle_total(const fl_chronicle *chronicle)
{
    return chronicle->total;
}

size_t fl_chronicle_columns(const fl_chronicle *chronicle, unsigned scale, size_t wanted,
                            fl_spell *columns)
{
    const uint64_t frames = chronicle->total.frames;
    const uint64_t begun = frames ? ((frames - 1) >> scale) + 1 : 0;
    const size_t count = begun < wanted ? (size_t)begun : wanted;
    for (size_t i = 0; i < count; i++)
        columns[i] = chronicle->rings[scale][(begun - count + i) % SLOTS];
    /* The newest frames have not come up from the finer scales yet. */
    if (count && begun > frames >> scale)
        for (unsigned finer = scale - 1; finer > 0; finer--)
            merge(&columns[count - 1], &chronicle->rings[finer][slot_of(frames, finer)]);
    return count;
}

fl_spell fl_chronicle_recent(const fl_chronicle *chronicle, double frames)
{
    unsigned scale = 0;
    while (scale + 1 < FL_CHRONICLE_SCALES && ldexp(RECENT_COLUMNS - 1, (int)scale) < frames)
        scale++;
    fl_spell columns[RECENT_COLUMNS];
    const size_t count = fl_chronicle_columns(chronicle, scale, RECENT_COLUMNS, columns);
    size_t first = count;
    for (double covered = 0; first > 0 && covered < frames;)
        covered += (double)columns[--first].frames;
    fl_spell recent = empty();
    for (size_t i = first; i < count; i++)
        merge(&recent, &columns[i]);
    return recent;
}
