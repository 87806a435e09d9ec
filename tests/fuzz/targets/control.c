/* A ControlRequest. An answer must keep to the protocol's limits, and an action that is accepted
 * must leave a scenario that replays. */
#include "control/board.h"
#include "nodes/wire/packed.h"
#include "tests/fuzz/scenarios.h"
#include "tools/run/live/actions.h"
#include "tools/scenario/amend.h"

static fl_board *busy_board(void)
{
    fl_board *board = fl_board_create();
    fl_state *state = fl_board_state(board);
    state->symbol_rate_bd = 1e6;
    state->frame_symbols = 2048;
    state->speed = 1;
    const fl_latest_frame frame = FADELINK__FRAME__INIT;
    fl_spell spell = FADELINK__SPELL__INIT;
    spell.frames = 1;
    for (int i = 0; i < 2 * FL_MAX_COLUMNS; i++) {
        fl_board_add_frame(board, &frame, &spell, (const uint8_t *)"IQIQ", 4);
        fl_board_add_note(board, &(fl_note)FADELINK__NOTE__INIT, FL_NOTE_PLAIN);
    }
    return board;
}

static void ask(const fl_query *query)
{
    static fl_board *board;
    if (!board)
        board = busy_board();
    const fl_state *state = fl_board_answer(board, query);
    REQUIRE(state->n_columns <= FL_MAX_COLUMNS && state->n_columns <= query->columns);
    REQUIRE(state->n_notes <= FL_MAX_NOTES && state->n_notes <= query->notes);
    REQUIRE(state->symbols.len <= 2 * FL_MAX_SYMBOLS);
}

static void act(const fl_request *request)
{
    fl_scenario *scenario = fuzz_load("link: {side_channel: switch}\n"
                                      "transmitter: {modes: [qpsk-1/2]}\n"
                                      "timeline: [{at: 2s, snr: 9dB, over: 1s}]");
    fl_error error = {0};
    fl_node_command command = FADELINK__COMMAND__INIT;
    if (!fl_action_translate(scenario, 2048, request, &command, &error)) {
        fuzz_require_refusal(&error, FL_BAD_INPUT);
        fl_scenario_free(scenario);
        return;
    }
    REQUIRE(fl_action_phrase(&command, 1e6).text[0] != '\0');
    if (command.action_case == FL_NODE_COMMAND(EVENT)) {
        command.event->at_sample = 2048;
        fl_scenario_insert(scenario, command.event);
    }
    fuzz_require_replay(scenario);
}

void fuzz_control(fuzz_input input)
{
    fl_request *request =
        fl_unpack(&fadelink__control_request__descriptor, input.bytes, input.size);
    if (request && request->query)
        ask(request->query);
    if (request && request->action_case != FL_NO_ACTION)
        act(request);
    fl_unpacked_free(request);
}
