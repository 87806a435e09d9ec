#include "nodes/modem/map/level.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/modem/map/gray_map.h"

#define LARGEST 16.0F

enum {
    /* A magnitude's bin is its exponent and three bits more: an eighth of an octave. */
    BIN_SHIFT = 20,
    BINS = 1 << (31 - BIN_SHIFT),
    SYMBOLS_SAMPLED = 512,
};

static uint32_t bin_of(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return (bits >> BIN_SHIFT) % BINS;
}

static float middle_of(uint32_t bin)
{
    const uint32_t bits = (2 * bin + 1) << (BIN_SHIFT - 1);
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* The median magnitude on an axis, which wild values do not move. Zeros are erasures or silence,
 * and do not count. */
static float typical_magnitude(const fl_cf32 *symbols, size_t count, bool real)
{
    uint16_t histogram[BINS] = {0};
    unsigned values = 0;
    for (size_t i = 0; i < count; i += count / SYMBOLS_SAMPLED | 1) {
        histogram[bin_of(symbols[i].re)]++;
        histogram[real ? 0 : bin_of(symbols[i].im)]++;
        values += 2;
    }
    uint32_t bin = 0;
    for (unsigned below = 0; 2 * below < values - histogram[0];)
        below += histogram[++bin];
    return fl_most(middle_of(bin), FLT_MIN);
}

static float scaled(float value, float gain, float smallest)
{
    const float magnitude = fl_least(fl_most(fabsf(value) * gain, smallest), LARGEST);
    return value == 0 ? 0 : copysignf(magnitude, value);
}

void fl_level(const fl_constellation *constellation, const fl_cf32 *restrict symbols, size_t count,
              fl_cf32 *restrict levelled)
{
    const unsigned bits = constellation->label_bits;
    const float level = bits == 1 ? 1 : sqrtf(0.5F);
    const float gain = bits <= 3 ? level / typical_magnitude(symbols, count, bits == 1) : 1;
    /* A soft bit keeps its sign however faint it is beside the others. */
    const float smallest = bits <= 2 ? level / FL_SOFT_UNIT : 0;
    for (size_t i = 0; i < count; i++)
        levelled[i] =
            (fl_cf32){scaled(symbols[i].re, gain, smallest), scaled(symbols[i].im, gain, smallest)};
}
