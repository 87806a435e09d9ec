#include "nodes/modem/side/stealing.h"

#include <string.h>

#include "nodes/modem/code/distance_spectrum.h"

/* Error events per step when 1% of default frames are lost: where the loss is worked out. */
#define WORKING_EVENT_RATE 5e-6

static bool read_pattern(fl_stealing *stealing, const fl_side_settings *settings, fl_error *error)
{
    const char *pattern = settings->pattern;
    const size_t length = strlen(pattern);
    if (length == 0) {
        /* The last bit of a period. At rate 1/2 and an even period that is the 171 output, which
         * the code misses less than the 133. */
        *stealing = (fl_stealing){
            .period = settings->period, .count = 1, .position = {(uint8_t)(settings->period - 1)}};
        return true;
    }
    if (length > FL_MAX_STEAL_PERIOD || strspn(pattern, "01") != length || !strchr(pattern, '0'))
        return fl_fail(error, FL_BAD_INPUT,
                       "a pattern is up to %d digits, 1 for each bit sent and "
                       "0 for each stolen, with at least one 0",
                       FL_MAX_STEAL_PERIOD);
    *stealing = (fl_stealing){.period = (unsigned)length};
    for (size_t bit = 0; bit < length; bit++)
        if (pattern[bit] == '0')
            stealing->position[stealing->count++] = (uint8_t)bit;
    return true;
}

/* Which of each step's bits reach the decoder, over the two patterns' common period. */
static size_t heard_bits(const fl_stealing *stealing, const fl_puncture *puncture, uint8_t *heard)
{
    const size_t steps = (size_t)stealing->offsets * puncture->steps;
    size_t bit = 0;
    for (size_t step = 0; step < steps; step++) {
        heard[step] = puncture->sent[step % puncture->steps];
        for (uint8_t output = 2; output; output >>= 1)
            if (heard[step] & output &&
                memchr(stealing->position, (int)(bit++ % stealing->period), stealing->count))
                heard[step] ^= output;
    }
    return steps;
}

bool fl_stealing_init(fl_stealing *stealing, const fl_side_settings *settings,
                      const fl_trellis *trellis, const fl_puncture *puncture, fl_error *error)
{
    if (!read_pattern(stealing, settings, error))
        return false;
    const unsigned left = stealing->period - stealing->count;
    if (puncture->steps * stealing->period >= puncture->bits * left)
        return fl_fail(error, FL_BAD_INPUT,
                       "stealing %u in %u takes the rate from %u/%u to %u/%u, "
                       "and it must stay below 1",
                       stealing->count, stealing->period, puncture->steps, puncture->bits,
                       puncture->steps * stealing->period, puncture->bits * left);
    stealing->offset_bits = puncture->bits;
    do
        stealing->offsets++;
    while (stealing->offsets * puncture->bits % stealing->period);

    uint8_t heard[FL_MAX_STEAL_PERIOD * FL_MAX_PUNCTURE_STEPS];
    fl_distance_spectrum with;
    if (!fl_distance_spectrum_of(trellis, heard, heard_bits(stealing, puncture, heard), &with))
        return fl_fail(error, FL_BAD_INPUT,
                       "stealing those bits makes the code catastrophic: a "
                       "few channel errors could cause any number of data errors");
    fl_distance_spectrum without;
    fl_distance_spectrum_of(trellis, puncture->sent, puncture->steps, &without);
    stealing->loss_db = fl_union_bound_snr_db(&with, WORKING_EVENT_RATE) -
                        fl_union_bound_snr_db(&without, WORKING_EVENT_RATE);
    return true;
}

unsigned fl_stealing_phase(const fl_stealing *stealing, unsigned offset, size_t bit)
{
    const unsigned late = offset * stealing->offset_bits % stealing->period;
    return (unsigned)((bit + stealing->period - late) % stealing->period);
}

size_t fl_stealing_capacity(const fl_stealing *stealing, size_t bits)
{
    return bits / stealing->period * stealing->count;
}

/* Visits the stolen bits in order. The first period began phase bits before bit 0. */
typedef struct {
    const fl_stealing *stealing;
    ptrdiff_t period_start;
    unsigned next;
} walk;

static size_t next_stolen(walk *at)
{
    ptrdiff_t bit = -1;
    while (bit < 0) {
        bit = at->period_start + at->stealing->position[at->next];
        if (++at->next == at->stealing->count) {
            at->next = 0;
            at->period_start += at->stealing->period;
        }
    }
    return (size_t)bit;
}

void fl_stealing_overwrite(const fl_stealing *stealing, unsigned phase, const uint8_t *side,
                           uint8_t *bits, size_t count)
{
    const size_t capacity = fl_stealing_capacity(stealing, count);
    walk at = {stealing, -(ptrdiff_t)phase, 0};
    for (size_t bit = next_stolen(&at), i = 0; bit < count; bit = next_stolen(&at), i++)
        bits[bit] = i < capacity ? side[i] : 0;
}

void fl_stealing_take(const fl_stealing *stealing, unsigned phase, int8_t *soft, size_t count,
                      int8_t *side)
{
    walk at = {stealing, -(ptrdiff_t)phase, 0};
    for (size_t bit = next_stolen(&at); bit < count; bit = next_stolen(&at)) {
        *side++ = soft[bit];
        soft[bit] = 0;
    }
}
