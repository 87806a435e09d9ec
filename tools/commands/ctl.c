/* fadelink ctl: one action on a running link. */
#include <string.h>

#include "control/status.h"
#include "control/words.h"
#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"
#include "nodes/base/units.h"
#include "tools/commands/options/link.h"
#include "tools/score/value.h"

enum {
    STATUS_NOTES = 10,
    MAX_VALUE_BYTES = 4096,
};

typedef struct {
    const char *name;
    Fadelink__ControlRequest__ActionCase kind;
    const char *example; /* of its value; NULL if it takes none */
} action;

static const action actions[] = {
    {"list", FL_NO_ACTION, NULL},
    {"status", FL_NO_ACTION, NULL},
    {"set", FL_ACTION(SET), "channel.loss=6dB"},
    {"jump", FL_ACTION(JUMP), "90deg"},
    {"send", FL_ACTION(SEND), "'hello there'"},
    {"pause", FL_ACTION(PAUSE), NULL},
    {"step", FL_ACTION(STEP), NULL},
    {"resume", FL_ACTION(RESUME), NULL},
    {"speed", FL_ACTION(SPEED), "0.5"},
    {"stop", FL_ACTION(STOP), NULL},
};

static const action *find_action(const char *name, fl_error *error)
{
    const char *names[FL_COUNT(actions)];
    for (size_t i = 0; i < FL_COUNT(actions); i++)
        if (strcmp(names[i] = actions[i].name, name) == 0)
            return &actions[i];
    fl_fail_unknown(error, "action", fl_plain_phrase(name).text, names, FL_COUNT(names));
    return NULL;
}

static bool make_request(const action *chosen, const fl_arguments *arguments, fl_request *request,
                         fl_error *error)
{
    const char *value = arguments->operand_count > 1 ? arguments->operands[1] : NULL;
    if (value && !chosen->example)
        return fl_fail(error, FL_BAD_INPUT, "%s takes no value; to choose a link, give --name NAME",
                       chosen->name);
    if (chosen->example && arguments->operand_count != 2)
        return fl_fail(error, FL_BAD_INPUT, "%s %s, as in: fadelink ctl %s %s", chosen->name,
                       value ? "takes one value" : "needs a value", chosen->name, chosen->example);
    if (value && strlen(value) > MAX_VALUE_BYTES)
        return fl_fail(error, FL_BAD_INPUT, "the value is far too long for %s", chosen->name);
    *request = fl_request_for(chosen->kind, value);
    return chosen->kind != FL_ACTION(SPEED) ||
           fl_quantity_parse(value, FL_UNIT_NONE, &request->speed, error) ||
           fl_fail(error, FL_BAD_INPUT, "speed takes a number, such as 0.5 for half of real time");
}

static void list_links(bool json)
{
    size_t count;
    fl_address *links = fl_directory_list(&count);
    if (json)
        fl_links_print_json(links, count, stdout);
    else if (!count)
        fputs("No link is running.\n", stderr);
    for (size_t i = 0; i < count && !json; i++)
        puts(links[i].name);
    free(links);
}

static bool show_reply(const action *chosen, const fl_reply *reply, bool json, fl_error *error)
{
    if (*reply->refusal)
        return fl_fail(error, FL_BAD_INPUT, "%s", reply->refusal);
    if (chosen->kind == FL_NO_ACTION && json)
        fl_status_print_json(reply->state, reply->state->recent, stdout);
    else if (chosen->kind == FL_NO_ACTION)
        fl_status_print(reply->state, stdout);
    else if (!reply->done)
        return fl_fail(error, FL_BAD_INPUT, "the run has ended");
    else if (json)
        fl_action_print_json(reply->done, stdout);
    else
        printf("at %s: %s\n", fl_moment_words(reply->done->time_s).text, reply->done->detail);
    return true;
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    const action *chosen = find_action(arguments->operands[0], error);
    const bool json = fl_option_given(arguments, "json");
    fl_request request = FADELINK__CONTROL_REQUEST__INIT;
    if (!chosen || !make_request(chosen, arguments, &request, error))
        return false;
    if (strcmp(chosen->name, "list") == 0) {
        list_links(json);
        return true;
    }
    fl_client client;
    const bool done = fl_attach(arguments, NULL, &client, error) &&
                      fl_client_ask(&client, request, (fl_query){.notes = STATUS_NOTES}, error) &&
                      show_reply(chosen, client.reply, json, error);
    fl_client_close(&client);
    return done;
}

static const fl_option described[] = {
    {"list", NULL, "name the links that are running"},
    {"status", NULL, "show one's state, and the keys that can be set"},
    {"set", "KEY.PATH=VALUE", "change the channel, or hold the transmitter's mode or power"},
    {"jump", "ANGLE", "turn the carrier's phase, as by 90deg"},
    {"send", "TEXT", "send a message on the side channel"},
    {"pause", NULL, "hold the link"},
    {"step", NULL, "send one frame"},
    {"resume", NULL, "let the link go on"},
    {"speed", "X", "change the pace: 1 is real time, 0 is unpaced"},
    {"stop", NULL, "end the run, with its results"},
    {0},
};

const fl_command fl_ctl_command = {
    .name = "ctl",
    .summary = "steer a running link, or ask how it is",
    .usage = "ACTION [OPTIONS]",
    .actions = described,
    .example = "fadelink ctl set channel.loss=6dB",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .options = (const fl_option[]){FL_LINK_OPTIONS, {"json", NULL, "print JSON"}, {0}},
    .run = run,
};
