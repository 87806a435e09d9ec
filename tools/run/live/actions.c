#include "tools/run/live/actions.h"

#include "control/words.h"
#include "nodes/wire/pacer.h"
#include "tools/scenario/amend.h"
#include "tools/score/summary/script.h"

static bool command_event(fl_node_command *command, fl_event *event)
{
    command->action_case = FL_NODE_COMMAND(EVENT);
    command->event = event;
    return event != NULL;
}

static bool command_plain(fl_node_command *command, Fadelink__Command__ActionCase kind)
{
    static const Fadelink__Empty empty = FADELINK__EMPTY__INIT;
    command->action_case = kind;
    command->pause = (Fadelink__Empty *)&empty;
    return true;
}

bool fl_action_translate(const fl_scenario *scenario, uint64_t now, const fl_request *request,
                         fl_node_command *command, fl_error *error)
{
    switch (request->action_case) {
    case FL_ACTION(SET):
        return command_event(command, fl_event_for_assignment(scenario, request->set, now, error));
    case FL_ACTION(JUMP):
        return command_event(
            command, fl_event_for(scenario, FL_SETTING(PHASE_JUMP), request->jump, now, error));
    case FL_ACTION(SEND):
        return command_event(
            command, fl_event_for(scenario, FL_SETTING(MESSAGE), request->send, now, error));
    case FL_ACTION(PAUSE):
        return command_plain(command, FL_NODE_COMMAND(PAUSE));
    case FL_ACTION(STEP):
        return command_plain(command, FL_NODE_COMMAND(STEP));
    case FL_ACTION(RESUME):
        return command_plain(command, FL_NODE_COMMAND(RESUME));
    case FL_ACTION(STOP):
        return command_plain(command, FL_NODE_COMMAND(STOP));
    default:
        command->action_case = FL_NODE_COMMAND(SPEED);
        command->speed = request->speed;
        return fl_is_speed(request->speed) ||
               fl_fail(error, FL_BAD_INPUT, "a speed is from %g to %g, or 0 for unpaced",
                       FL_MIN_SPEED, FL_MAX_SPEED);
    }
}

fl_phrase fl_action_phrase(const fl_node_command *command, double symbol_rate_bd)
{
    switch (command->action_case) {
    case FL_NODE_COMMAND(EVENT):
        return fl_script_phrase(&(fl_occurrence){.event = command->event}, symbol_rate_bd);
    case FL_NODE_COMMAND(SPEED):
        return fl_phrase_of("pace goes to %s", fl_pace_words(command->speed).text);
    case FL_NODE_COMMAND(PAUSE):
        return fl_phrase_of("paused");
    case FL_NODE_COMMAND(STEP):
        return fl_phrase_of("paused after one more frame");
    case FL_NODE_COMMAND(RESUME):
        return fl_phrase_of("resumed");
    default:
        return fl_phrase_of("stopped");
    }
}
