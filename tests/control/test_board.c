#include "control/board.h"

#include "tests/support/check.h"

/* One frame a millisecond, in real time. */
static fl_board *new_board(void)
{
    fl_board *board = fl_board_create();
    fl_state *state = fl_board_state(board);
    state->symbol_rate_bd = 1e6;
    state->frame_symbols = 1000;
    state->speed = 1;
    return board;
}

/* Frame n has an SNR of n dB, so a column's extremes tell which frames it holds. */
static void add_frames(fl_board *board, uint64_t first, uint64_t end, uint64_t lost)
{
    for (uint64_t n = first; n < end; n++) {
        const fl_spell frame = {.frames = 1,
                                .frames_lost = n == lost,
                                .mode = 1,
                                .least_snr_db = (float)n,
                                .most_snr_db = (float)n};
        fl_board_add_frame(board, &(fl_latest_frame){0}, &frame, NULL, 0);
    }
}

static void check_columns(const fl_state *state, uint64_t frames, uint64_t marked)
{
    const uint64_t width = state->frames_per_column, begun = (frames + width - 1) / width;
    assert_int_equal(state->n_columns, begun < FL_MAX_COLUMNS ? begun : FL_MAX_COLUMNS);
    for (size_t i = 0; i < state->n_columns; i++) {
        const fl_spell *column = state->columns[i];
        const uint64_t first = (begun - state->n_columns + i) * width;
        const uint64_t end = first + width < frames ? first + width : frames;
        assert_int_equal(column->frames, end - first);
        assert_true(column->least_snr_db == (float)first &&
                    column->most_snr_db == (float)(end - 1));
        assert_int_equal(column->frames_lost, first <= marked && marked < end);
        assert_int_equal(column->phase_jumped, first <= marked && marked < end);
    }
}

static void every_scale_shows_one_lost_frame_in_its_place(void **state)
{
    static const uint64_t lengths[] = {1, 2, 777, 1024, 1025, 100003};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        const uint64_t frames = lengths[i], marked = frames > 300 ? frames - 300 : 0;
        fl_board *board = new_board();
        add_frames(board, 0, marked + 1, marked);
        fl_board_mark_jump(board, marked);
        add_frames(board, marked + 1, frames, marked);
        for (int zoom = -5; zoom < 15; zoom++)
            check_columns(fl_board_answer(board, &(fl_query){.columns = UINT32_MAX, .zoom = zoom}),
                          frames, marked);
        fl_board_destroy(board);
    }
}

static void recent_figures_cover_about_a_second(void **state)
{
    fl_board *board = new_board();
    for (uint64_t frames = 1; frames < 3000; frames++) {
        add_frames(board, frames - 1, frames, 0);
        const fl_spell *recent = fl_board_answer(board, &(fl_query){0})->recent;
        assert_in_range(recent->frames, frames < 1000 ? frames : 1000, 1125);
        assert_true(recent->most_snr_db == (float)(frames - 1));
    }
    fl_board_destroy(board);
}

static void routine_notes_do_not_bury_the_rest(void **state)
{
    fl_board *board = new_board();
    fl_note note = FADELINK__NOTE__INIT;
    note.event = "mode";
    fl_board_add_note(board, &note, FL_NOTE_PLAIN);
    note.event = "power";
    for (int i = 1; i <= 1000; i++) {
        note.time_s = i;
        fl_board_add_note(board, &note, FL_NOTE_ROUTINE);
    }
    const fl_state *shown = fl_board_answer(board, &(fl_query){.notes = 10});
    assert_int_equal(shown->n_notes, 2);
    assert_string_equal(shown->notes[0]->event, "mode");
    assert_true(shown->notes[1]->time_s == 1000);
    assert_int_equal(fl_board_answer(board, &(fl_query){.notes = 10, .notes_after = 1})->n_notes,
                     1);
    fl_board_destroy(board);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_scale_shows_one_lost_frame_in_its_place),
        cmocka_unit_test(recent_figures_cover_about_a_second),
        cmocka_unit_test(routine_notes_do_not_bury_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
