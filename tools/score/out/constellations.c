#include "tools/score/out/constellations.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/mode.h"

enum {
    LEAD_BYTES = 96, /* more than the cells before the symbols */
};

typedef struct {
    uint64_t frame;
    double time_s;
    uint32_t mode;
    bool delivered;
    fl_symbols_seen symbols;
} row;

_Static_assert((int)FL_MODES < FL_SAMPLER_KINDS, "each mode is a kind");

fl_sampler *fl_constellations_create(void)
{
    return fl_sampler_create(FL_MAX_CONSTELLATIONS, sizeof(row));
}

void fl_constellations_add(fl_sampler *constellations, const fl_scored_frame *frame)
{
    row *kept = frame->symbols.length ? fl_sampler_offer(constellations, frame->mode) : NULL;
    if (kept)
        *kept = (row){frame->index, frame->time_s, frame->mode, frame->delivered, frame->symbols};
}

char *fl_constellations_csv(const fl_sampler *constellations)
{
    static const char digits[] = "0123456789abcdef";
    const size_t count = fl_sampler_count(constellations);
    char *text = fl_alloc(count + 1, LEAD_BYTES + 2 * sizeof(fl_symbols_seen));
    char *end = stpcpy(text, FL_CONSTELLATIONS_CSV_OPENING "\n");
    for (size_t i = 0; i < count; i++) {
        const row *kept = fl_sampler_item(constellations, i);
        end += snprintf(end, LEAD_BYTES, "%" PRIu64 ",%.15g,%s,%d,", kept->frame, kept->time_s,
                        fl_mode_name(kept->mode), kept->delivered);
        for (size_t at = 0; at < kept->symbols.length; at++) {
            *end++ = digits[kept->symbols.bytes[at] >> 4];
            *end++ = digits[kept->symbols.bytes[at] & 15];
        }
        *end++ = '\n';
    }
    return text;
}
