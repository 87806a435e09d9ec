/* Where things are in a frame. It opens with the unique word. Unless sync is `search`, evenly
 * spaced pilots follow, the last on the frame's last symbol. The data symbols fill the rest. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "nodes/base/maths/cf32.h"

enum {
    FL_WORD_SYMBOLS = 48,
};

typedef struct {
    size_t symbols, data_symbols;
    size_t pilots, first_pilot, pilot_spacing;
    fl_cf32 *known; /* the unique word, then the pilots: pseudo-random QPSK */
} fl_frame;

/* The counts and positions alone, with known NULL. */
fl_frame fl_frame_layout(size_t symbols, bool with_pilots);

fl_frame fl_frame_create(size_t symbols, bool with_pilots);
void fl_frame_destroy(fl_frame *frame);

static inline size_t fl_frame_pilot_position(const fl_frame *frame, size_t pilot)
{
    return frame->first_pilot + pilot * frame->pilot_spacing;
}

/* How many data symbols come before a position in the frame. */
size_t fl_frame_data_before(const fl_frame *frame, size_t position);

/* Puts the known symbols and the data in their places, at an amplitude. */
void fl_frame_assemble(const fl_frame *frame, const fl_cf32 *data, float amplitude,
                       fl_cf32 *samples);

/* Picks the data symbols out. */
void fl_frame_extract(const fl_frame *frame, const fl_cf32 *samples, fl_cf32 *data);
