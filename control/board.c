#include "control/board.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"

/* An unpaced link is charted as if it had about this speed. */
static const double unpaced_speed = 10;
static const double usual_chart_s = 10;

typedef struct {
    fl_note note;
    char source[16], event[16], detail[256], reason[256];
} kept_note;

struct fl_board {
    fl_state state;
    fl_chronicle *chronicle;
    fl_latest_frame latest;
    uint32_t locked_mode;

    uint8_t symbols[2 * FL_MAX_SYMBOLS]; /* a ring */
    uint64_t symbol_bytes;
    kept_note notes[FL_MAX_NOTES]; /* a ring */
    uint64_t note_count, note_number;
    kept_note last_action, last_message;

    struct {
        fl_spell total, recent, columns[FL_MAX_COLUMNS], *column_list[FL_MAX_COLUMNS];
        uint8_t symbols[2 * FL_MAX_SYMBOLS];
        fl_note *notes[FL_MAX_NOTES];
    } answer;
};

static size_t at_most(uint64_t count, uint64_t limit)
{
    return (size_t)(count < limit ? count : limit);
}

fl_board *fl_board_create(void)
{
    fl_board *board = fl_alloc(1, sizeof *board);
    fadelink__state__init(&board->state);
    board->state.version = FL_VERSION;
    board->chronicle = fl_chronicle_create();
    return board;
}

void fl_board_destroy(fl_board *board)
{
    free(board->chronicle);
    free(board);
}

fl_state *fl_board_state(fl_board *board)
{
    return &board->state;
}

void fl_board_add_frame(fl_board *board, const fl_latest_frame *frame, const fl_spell *spell,
                        const uint8_t *symbols, size_t symbol_bytes)
{
    board->latest = *frame;
    board->state.latest = &board->latest;
    fl_chronicle_add(board->chronicle, spell);

    /* Two modes' constellations on top of each other would look like noise, and a receiver that
     * sees nothing should show nothing. */
    if (!symbol_bytes || (frame->locked && frame->decoded_mode != board->locked_mode))
        board->symbol_bytes = 0;
    if (frame->locked)
        board->locked_mode = frame->decoded_mode;
    for (size_t i = 0; i < symbol_bytes; i++)
        board->symbols[board->symbol_bytes++ % sizeof board->symbols] = symbols[i];
}

void fl_board_mark_jump(fl_board *board, uint64_t frame)
{
    fl_chronicle_mark_jump(board->chronicle, frame);
}

static char *keep_text(char *place, size_t size, const char *text)
{
    *stpncpy(place, text, strnlen(text, size - 1)) = '\0';
    return place;
}

static fl_note *keep(kept_note *kept, const fl_note *note, uint64_t number)
{
    kept->note = *note;
    kept->note.number = number;
    kept->note.source = keep_text(kept->source, sizeof kept->source, note->source);
    kept->note.event = keep_text(kept->event, sizeof kept->event, note->event);
    kept->note.detail = keep_text(kept->detail, sizeof kept->detail, note->detail);
    kept->note.reason = keep_text(kept->reason, sizeof kept->reason, note->reason);
    return &kept->note;
}

static kept_note *note_from_newest(fl_board *board, size_t age)
{
    return &board->notes[(board->note_count - 1 - age) % FL_MAX_NOTES];
}

void fl_board_add_note(fl_board *board, const fl_note *note, fl_note_use use)
{
    const uint64_t number = ++board->note_number;
    if (use == FL_NOTE_ACTION) {
        board->state.last_action = keep(&board->last_action, note, number);
        return;
    }
    if (use == FL_NOTE_MESSAGE)
        board->state.last_message = keep(&board->last_message, note, number);
    if (use != FL_NOTE_ROUTINE || strcmp(note_from_newest(board, 0)->event, note->event) != 0)
        board->note_count++;
    keep(note_from_newest(board, 0), note, number);
}

static void answer_columns(fl_board *board, const fl_query *query)
{
    fl_state *state = &board->state;
    const size_t wanted = at_most(query->columns, FL_MAX_COLUMNS);
    const double chart_s = usual_chart_s * (state->speed > 0 ? state->speed : unpaced_speed);
    const double frames_per_column = chart_s / fl_state_frame_s(state) / fmax((double)wanted, 1);
    const double usual = fl_clamp(rint(log2(frames_per_column)), 0, FL_CHRONICLE_SCALES - 1);
    const unsigned scale = (unsigned)fl_clamp(usual + query->zoom, 0, FL_CHRONICLE_SCALES - 1);

    state->zoom = (int32_t)(scale - usual);
    state->frames_per_column = UINT64_C(1) << scale;
    state->n_columns = fl_chronicle_columns(board->chronicle, scale, wanted, board->answer.columns);
    state->columns = board->answer.column_list;
    for (size_t i = 0; i < state->n_columns; i++)
        state->columns[i] = &board->answer.columns[i];
}

static void answer_symbols(fl_board *board, const fl_query *query)
{
    const size_t bytes = at_most(2 * at_most(query->symbols, FL_MAX_SYMBOLS), board->symbol_bytes);
    for (size_t i = 0; i < bytes; i++)
        board->answer.symbols[i] =
            board->symbols[(board->symbol_bytes - bytes + i) % sizeof board->symbols];
    board->state.symbols = (ProtobufCBinaryData){bytes, board->answer.symbols};
}

static void answer_notes(fl_board *board, const fl_query *query)
{
    size_t count = at_most(at_most(query->notes, FL_MAX_NOTES), board->note_count);
    while (count && note_from_newest(board, count - 1)->note.number <= query->notes_after)
        count--;
    for (size_t i = 0; i < count; i++)
        board->answer.notes[i] = &note_from_newest(board, count - 1 - i)->note;
    board->state.notes = board->answer.notes;
    board->state.n_notes = count;
}

fl_state *fl_board_answer(fl_board *board, const fl_query *query)
{
    fl_state *state = &board->state;
    board->answer.total = fl_chronicle_total(board->chronicle);
    board->answer.recent = fl_chronicle_recent(board->chronicle, 1 / fl_state_frame_s(state));
    state->total = &board->answer.total;
    state->recent = &board->answer.recent;
    answer_columns(board, query);
    answer_symbols(board, query);
    answer_notes(board, query);
    return state;
}
