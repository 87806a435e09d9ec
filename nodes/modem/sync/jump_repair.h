/* Finding a phase jump inside a frame, so that the rest can be turned back and decoded again.
 *
 * The pilots give the angle, and the place to within a few of their intervals. The decoder's metric
 * over that stretch then ranks each symbol in it as the first one struck. */
#pragma once

#include "nodes/modem/modem.h"

enum {
    FL_MOST_JUMP_PLACES = 64,
};

typedef struct fl_jump_repair fl_jump_repair;

typedef struct {
    double turns;
    size_t count;
    size_t places[FL_MOST_JUMP_PLACES]; /* among the data symbols, the likeliest first */
} fl_jump;

/* The modem, which must have pilots, must outlive the repair. */
fl_jump_repair *fl_jump_repair_create(const fl_modem *modem);
void fl_jump_repair_destroy(fl_jump_repair *repair);

/* Whether the pilots show a jump, on a carrier of about this frequency. It costs up to
 * FL_MOST_JUMP_PLACES decodes of some 250 symbols, and more only with long switching blocks. */
bool fl_jump_find(fl_jump_repair *repair, const fl_cf32 *samples, double frequency,
                  const fl_codec *codec, unsigned steal_offset, fl_jump *jump);

/* The frame's data symbols, had the jump just found struck at this place. */
void fl_jump_undo(const fl_jump_repair *repair, size_t place, fl_cf32 *symbols);
