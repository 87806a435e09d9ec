#include "nodes/modem/map/gray_map.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "nodes/modem/map/kernels.h"

enum {
    TABLE_BITS = 8,
};

/* The one table: the level of four bits on either axis (IEEE 802.11-2020, 21.3.10.9). */
static const int levels[FL_GRAY_LEVELS] = {-15, -13, -9, -11, -1, -3, -7, -5,
                                           15,  13,  9,  11,  1,  3,  7,  5};

/* By labeling, for BPSK, QPSK, 16QAM, 64QAM and 256QAM. The other standards are 3GPP TS 38.211,
 * 5.1, and ETSI EN 300 744, 4.3.5, with EN 302 755, 6.2.2, for 256QAM. */
static const char *const descriptors[][5] = {
    [FL_LABELING(IEEE80211)] =
        {
            "b1 1 0 0  1 1 0 0",
            "b1 1 0 0  b2 1 0 0",
            "b1 1 0 ~b2  b3 1 0 ~b4",
            "b1 1 ~b2 b3  b4 1 ~b5 b6",
            "b1 b2 b3 b4  b5 b6 b7 b8",
        },
    [FL_LABELING(3GPP)] =
        {
            "~b1 1 0 0  1 1 0 0",
            "~b1 1 0 0  ~b2 1 0 0",
            "~b1 1 0 b3  ~b2 1 0 b4",
            "~b1 1 b3 ~b5  ~b2 1 b4 ~b6",
            "~b1 ~b3 ~b5 ~b7  ~b2 ~b4 ~b6 ~b8",
        },
    [FL_LABELING(DVBT)] =
        {
            "~b1 1 0 0  1 1 0 0",
            "~b1 1 0 0  ~b2 1 0 0",
            "~b1 1 0 ~b3  ~b2 1 0 ~b4",
            "~b1 1 ~b3 b5  ~b2 1 ~b4 b6",
            "~b1 b3 b5 b7  ~b2 b4 b6 b8",
        },
};

typedef struct {
    unsigned label_bits;
    unsigned source[TABLE_BITS]; /* swap: the label bit, from 1, behind each table bit; add: 0 */
    unsigned inverted;           /* invert: a mask on the table's index */
} descriptor;

const char *fl_gray_descriptor(Fadelink__Labeling labeling, unsigned label_bits)
{
    assert(label_bits == 1 || (label_bits % 2 == 0 && label_bits <= TABLE_BITS));
    return descriptors[labeling][label_bits / 2];
}

static bool parse_word(const char *word, size_t length, descriptor *parsed, unsigned bit)
{
    const bool constant = length == 1 && (word[0] == '0' || word[0] == '1');
    const bool inverted = word[0] == '~';
    const char *name = word + inverted;
    if (!constant && (length != 2U + inverted || name[0] != 'b' || name[1] < '1' || name[1] > '8'))
        return false;
    parsed->source[bit] = constant ? 0 : (unsigned)(name[1] - '0');
    parsed->inverted = parsed->inverted << 1 | (inverted || word[0] == '1');
    if (parsed->source[bit] > parsed->label_bits)
        parsed->label_bits = parsed->source[bit];
    return true;
}

static bool parse(const char *text, descriptor *parsed, fl_error *error)
{
    *parsed = (descriptor){0};
    unsigned words = 0;
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        const size_t length = strcspn(text, " ");
        if (words < TABLE_BITS && !parse_word(text, length, parsed, words))
            return fl_fail(error, FL_BAD_INPUT, "'%.*s' is not 0, 1, or a bit such as b2 or ~b2",
                           (int)length, text);
        words++;
        text += length;
    }
    if (words != TABLE_BITS)
        return fl_fail(error, FL_BAD_INPUT,
                       "a descriptor has 8 words, one for each bit of the "
                       "256QAM table, not %u",
                       words);
    if (parsed->label_bits != 1 && (parsed->label_bits == 0 || parsed->label_bits % 2))
        return fl_fail(error, FL_BAD_INPUT, "a descriptor takes 1, 2, 4, 6 or 8 bits, not %u",
                       parsed->label_bits);
    return true;
}

static unsigned table_index(const descriptor *parsed, unsigned label)
{
    unsigned index = 0;
    for (unsigned bit = 0; bit < TABLE_BITS; bit++) {
        const unsigned source = parsed->source[bit];
        index = index << 1 | (source ? label >> (parsed->label_bits - source) & 1 : 0);
    }
    return index ^ parsed->inverted;
}

/* Where an odd level, held within the constellation's edge, lies along label_at. */
static int slot_of(int level, int edge)
{
    return ((level < -edge ? -edge : level > edge ? edge : level) + FL_GRAY_LEVELS - 1) / 2;
}

bool fl_gray_map_init(fl_gray_map *map, const char *text, fl_error *error)
{
    descriptor parsed;
    if (!parse(text, &parsed, error))
        return false;
    const bool real = parsed.label_bits == 1;
    const int edge = real ? 1 : (1 << parsed.label_bits / 2) - 1;
    /* The amplitude reference: 1 with Q = 0, then 1/sqrt(2), 1/sqrt(10), 1/sqrt(42), 1/sqrt(170).
     */
    const float unit = real ? 1 : 1 / sqrtf((float)(edge * (edge + 2)) * 2 / 3);
    map->constellation = (fl_constellation){.label_bits = parsed.label_bits,
                                            .symmetry = real ? 2 : 4,
                                            .spacing = 2 * unit,
                                            .simd = fl_cpu_simd()};

    int owner[FL_GRAY_LEVELS][FL_GRAY_LEVELS];
    memset(owner, -1, sizeof owner);
    for (int label = 0; label < 1 << parsed.label_bits; label++) {
        const unsigned index = table_index(&parsed, (unsigned)label);
        const int i = levels[index / FL_GRAY_LEVELS];
        const int q = real ? 0 : levels[index % FL_GRAY_LEVELS];
        if (abs(i) > edge || abs(q) > edge)
            return fl_fail(error, FL_BAD_INPUT,
                           "label %d lands on level (%d, %d), outside the "
                           "table's centre, which ends at %d",
                           label, i, q, edge);
        int *slot = &owner[slot_of(i, edge)][slot_of(q, edge)];
        if (*slot >= 0)
            return fl_fail(error, FL_BAD_INPUT,
                           "not one-to-one: labels %d and %d both land on "
                           "level (%d, %d)",
                           *slot, label, i, q);
        *slot = label;
        map->constellation.points[label] = (fl_cf32){(float)i * unit, (float)q * unit};
    }
    for (int i = 0; i < FL_GRAY_LEVELS; i++)
        for (int q = 0; q < FL_GRAY_LEVELS; q++)
            map->label_at[i][q] =
                (uint8_t)owner[slot_of(2 * i - 15, edge)][slot_of(2 * q - 15, real ? 0 : edge)];
    return true;
}

void fl_gray_slice(const fl_gray_map *map, const fl_cf32 *symbols, size_t count, uint8_t *labels,
                   float *nearest)
{
    fl_map_kernels_for(map->constellation.simd)->slice(map, symbols, count, labels, nearest);
}

void fl_gray_soft_bits(const fl_gray_map *map, const fl_cf32 *symbols, size_t count, int8_t *soft,
                       float *nearest)
{
    const fl_constellation *constellation = &map->constellation;
    assert(constellation->label_bits <= 2);
    fl_map_kernels_for(constellation->simd)
        ->soft_bits(constellation, symbols, count, soft, nearest);
}
