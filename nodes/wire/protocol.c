#include "nodes/wire/protocol.h"

#include <ctype.h>
#include <xxhash.h>

#include "nodes/wire/packed.h"

static const struct {
    const char *command, *title;
} roles[FL_ROLES] = {
    [FL_ROLE(TX)] = {"tx", "the transmitter (tx)"},
    [FL_ROLE(CHANNEL)] = {"channel", "the channel"},
    [FL_ROLE(RX)] = {"rx", "the receiver (rx)"},
};

const char *fl_role_command(fl_role role)
{
    return roles[role].command;
}

const char *fl_role_title(fl_role role)
{
    return roles[role].title;
}

fl_role fl_role_next(fl_role role)
{
    return (fl_role)((role + 1) % FL_ROLES);
}

fl_role fl_role_obeying(const fl_node_command *command)
{
    const bool for_channel = command->action_case == FL_NODE_COMMAND(EVENT) &&
                             (unsigned)command->event->setting <= FL_SETTING(PHASE_JUMP);
    return for_channel ? FL_ROLE(CHANNEL) : FL_ROLE(TX);
}

uint64_t fl_scenario_hash(const fl_scenario *scenario)
{
    fl_packed packed = {0};
    fl_packed_add(&packed, &scenario->base);
    const uint64_t hash = XXH3_64bits(packed.bytes, packed.size);
    fl_packed_free(&packed);
    return hash | 1;
}

void fl_make_printable(char *text)
{
    for (; *text; text++)
        if (iscntrl((unsigned char)*text))
            *text = '?';
}
