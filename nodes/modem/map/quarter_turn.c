#include "nodes/modem/map/quarter_turn.h"

/* The signs of I and Q in each quadrant, 1 for positive; and the way back. */
static const uint8_t signs_of_quadrant[4] = {3, 1, 0, 2};
static const uint8_t quadrant_of_signs[4] = {2, 1, 3, 0};

/* On two bits, Gray coding is its own inverse. */
static unsigned gray(unsigned pair)
{
    return pair ^ pair >> 1;
}

/* Gray labels are mirrored from one quadrant to the next. Exchanging path 2's bits in the second
 * and fourth, that is inverting both when they differ, makes the mirror image a rotation. */
static unsigned unmirror(unsigned pair, unsigned quadrant)
{
    return quadrant % 2 && (pair == 1 || pair == 2) ? pair ^ 3 : pair;
}

/* Between (I sign, Q sign, I level, Q level) and the label's (I sign, I level, Q sign, Q level). */
static unsigned swap_middle_bits(unsigned nibble)
{
    return (nibble & 9) | (nibble & 4) >> 1 | (nibble & 2) << 1;
}

unsigned fl_quarter_turn_encode(unsigned quadrant, uint8_t *nibbles, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        quadrant = (quadrant + gray(nibbles[i] >> 2U)) % 4;
        const unsigned signs = signs_of_quadrant[quadrant];
        nibbles[i] = (uint8_t)swap_middle_bits(signs << 2 | unmirror(nibbles[i] & 3U, quadrant));
    }
    return quadrant;
}

unsigned fl_quarter_turn_decode(unsigned quadrant, uint8_t *labels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const unsigned paths = swap_middle_bits(labels[i]);
        const unsigned before = quadrant;
        quadrant = quadrant_of_signs[paths >> 2];
        labels[i] = (uint8_t)(gray((quadrant - before) % 4) << 2 | unmirror(paths & 3, quadrant));
    }
    return quadrant;
}
