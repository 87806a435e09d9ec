/* fadelink watch: a running link, as a live view on a terminal and as lines anywhere else. */
#include <inttypes.h>

#include "control/status.h"
#include "control/view/view.h"
#include "tools/commands/options/link.h"

static bool tell_ending(const fl_state *state, fl_error *error)
{
    if (state->phase == FL_PHASE(BROKEN))
        return fl_fail(error, FL_RUN_BROKE, "the link '%s' ended early, at %.3f s: %s", state->name,
                       fl_state_time_s(state), state->failure);
    if (state->phase == FL_PHASE(ENDED))
        fprintf(
            stderr, "The link '%s' ended at %.3f s, with %" PRIu64 " of %" PRIu64 " frames lost.\n",
            state->name, fl_state_time_s(state), state->total->frames_lost, state->total->frames);
    return true;
}

static bool watch(const fl_arguments *arguments, fl_client *client, fl_error *error)
{
    double interval_s = 1;
    if (!fl_option_seconds(arguments, "interval", 0.01, 1e6, &interval_s, error) ||
        !fl_attach(arguments, arguments->operand_count ? arguments->operands[0] : NULL, client,
                   error))
        return false;
    const bool json = fl_option_given(arguments, "json");
    fl_screen *screen = json || fl_option_given(arguments, "interval")
                            ? NULL
                            : fl_screen_open(client->loop, fl_option_given(arguments, "ascii"));
    const bool watched = screen ? fl_view_run(client, screen, error)
                                : fl_status_follow(client, interval_s, json, error);
    fl_screen_close(screen);
    if (!fl_option_given(arguments, "quiet"))
        return watched && (!client->reply || tell_ending(client->reply->state, error));
    error->message[0] = '\0';
    return watched;
}

static bool run(const fl_arguments *arguments, fl_error *error)
{
    fl_client client = {0};
    const bool watched = watch(arguments, &client, error);
    fl_client_close(&client);
    return watched;
}

static const fl_option options[] = {
    {"ascii", NULL, "draw with plain ASCII, as in a locale that is not UTF-8"},
    {"interval", "SECONDS", "print a line this often, as in a pipe (default: 1)"},
    {"json", NULL, "print those lines as JSON"},
    {"quiet", NULL, "say nothing of how the link ended"},
    FL_LINK_OPTIONS,
    {0},
};

const fl_command fl_watch_command = {
    .name = "watch",
    .summary = "see a running link, and steer it with keys",
    .usage = "[NAME] [OPTIONS]",
    .example = "fadelink run link.yaml --speed 1 > summary.txt & fadelink watch",
    .max_operands = 1,
    .options = options,
    .run = run,
};
