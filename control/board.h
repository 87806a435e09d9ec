/* All that there is to see of a running link, in fixed memory. The link's host posts frames and
 * notes to it, and any query can then be answered in full, so viewers need no catching up. */
#pragma once

#include "control/chronicle.h"

typedef struct fl_board fl_board;

fl_board *fl_board_create(void);
void fl_board_destroy(fl_board *board);

/* For the host to fill in and keep up: the fields from name to speed, the rungs and the settings.
 * What it points them to must last. */
fl_state *fl_board_state(fl_board *board);

/* The symbols are as in State. */
void fl_board_add_frame(fl_board *board, const fl_latest_frame *frame, const fl_spell *spell,
                        const uint8_t *symbols, size_t symbol_bytes);
void fl_board_mark_jump(fl_board *board, uint64_t frame);

typedef enum {
    FL_NOTE_PLAIN,
    FL_NOTE_ROUTINE, /* takes the place of the newest if that is of the same event */
    FL_NOTE_MESSAGE, /* also becomes the last message */
    FL_NOTE_ACTION,  /* only becomes the last action */
} fl_note_use;

/* Copies the note, and numbers it. */
void fl_board_add_note(fl_board *board, const fl_note *note, fl_note_use use);

/* The state lasts until the next call on the board. */
fl_state *fl_board_answer(fl_board *board, const fl_query *query);
