/* Every Gray constellation from one table. The table is IEEE 802.11's 256QAM; a descriptor says how
 * to add, swap and invert a label's bits to index it, and the smaller constellations are its
 * centre. The demapper is built by running the same descriptor over every label. */
#pragma once

#include <stdbool.h>

#include "nodes/base/error.h"
#include "nodes/modem/map/constellation.h"
#include "proto/messages.h"

enum {
    FL_GRAY_LEVELS = 16, /* on each axis of the table */
};

typedef struct {
    fl_constellation constellation;
    uint8_t label_at[FL_GRAY_LEVELS][FL_GRAY_LEVELS]; /* of the point nearest each I and Q level */
} fl_gray_map;

/* A standard's descriptor for 1, 2, 4, 6 or 8 bits. */
const char *fl_gray_descriptor(Fadelink__Labeling labeling, unsigned label_bits);

/* A descriptor is eight words, one for each of the table's bits, I before Q: 0, 1, or a label bit
 * b1 to b8 (b1 is sent first), inverted by a leading ~. */
bool fl_gray_map_init(fl_gray_map *map, const char *descriptor, fl_error *error);

/* The label of each symbol's nearest point, and the squared distance to it. */
void fl_gray_slice(const fl_gray_map *map, const fl_cf32 *symbols, size_t count, uint8_t *labels,
                   float *nearest);

/* A soft bit that lies exactly on a point. Five times that fits in a byte. */
#define FL_SOFT_UNIT 24

/* For BPSK and QPSK: a soft value for each label bit, positive for 1, and each symbol's squared
 * distance to the nearest point. */
void fl_gray_soft_bits(const fl_gray_map *map, const fl_cf32 *symbols, size_t count, int8_t *soft,
                       float *nearest);
