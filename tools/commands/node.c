/* fadelink tx, channel and rx: one node of a run, as a process. */
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "channel/shell.h"
#include "nodes/rx/shell.h"
#include "nodes/tx/shell.h"
#include "nodes/wire/transport/route.h"
#include "tools/commands/options/access.h"
#include "tools/commands/options/scenario.h"
#include "tools/commands/rx_from.h"
#include "tools/scenario/exec.h"

static bool run_by_hand(const fl_arguments *arguments, fl_shell_options options, fl_node_work *work,
                        fl_error *error)
{
    fl_scenario *scenario = fl_scenario_to_run(arguments, arguments->operands[0], error);
    if (!scenario)
        return false;
    options.scenario = scenario;
    bool done = fl_check_separable(scenario, error);
    if (done) {
        fprintf(stderr, "Joining the run at %s\n", options.hub.text);
        done = fl_shell_run(&options, work, error);
    }
    fl_scenario_free(scenario);
    return done;
}

/* The node before this one is told to connect to the very address on which this one listens. */
static bool choose_input(const fl_arguments *arguments, fl_shell_options *options,
                         fl_endpoint *input, fl_error *error)
{
    const char *text = fl_option_text(arguments, "listen");
    if (!text && fl_endpoint_is_local(&options->hub))
        return true;
    options->listen = input;
    if (!text)
        return fl_endpoint_facing(&options->hub, input, error);
    if (strstr(text, "//*:") || strstr(text, "//0.0.0.0:"))
        return fl_fail(error, FL_BAD_INPUT,
                       "a node's --listen needs the address at which the others reach it, not '%s'",
                       text);
    return fl_access_parse_endpoint(&options->access, input, text, FL_TO_LISTEN, error);
}

static bool run_node(const fl_arguments *arguments, fl_role role, fl_node_work *work,
                     fl_error *error)
{
    const fl_command *command = arguments->command;
    const char *hub = fl_option_text(arguments, "connect");
    uint64_t parent = 0;
    if (!fl_option_integer(arguments, "parent", 1, INT_MAX, &parent, error))
        return false;
    if (!hub || arguments->operand_count != (parent ? 0 : 1))
        return fl_fail(error, FL_BAD_INPUT, "usage: fadelink %s %s", command->name, command->usage);

    fl_shell_options options = {.role = role, .parent = (pid_t)parent};
    fl_endpoint input;
    if (!fl_client_access_from_arguments(arguments, &options.access, error) ||
        !fl_access_parse_endpoint(&options.access, &options.hub, hub, FL_TO_CONNECT, error) ||
        !choose_input(arguments, &options, &input, error))
        return false;
    return parent ? fl_shell_run(&options, work, error)
                  : run_by_hand(arguments, options, work, error);
}

static bool transmit_without_exec(const fl_node *node, fl_error *error)
{
    if (fl_runs_command(node->scenario))
        return fl_fail(error, FL_RUN_BROKE,
                       "the scenario came over the wire and starts a program, which only the "
                       "launcher that started this node may allow");
    return fl_tx_work(node, error);
}

/* With --parent the scenario comes from the hub, so the flag counts only from that very process. */
static bool run_tx(const fl_arguments *arguments, fl_error *error)
{
    uint64_t parent = (uint64_t)getppid();
    if (!fl_option_integer(arguments, "parent", 1, INT_MAX, &parent, error))
        return false;
    const bool allowed = fl_option_given(arguments, "allow-exec") && parent == (uint64_t)getppid();
    return run_node(arguments, FL_ROLE(TX), allowed ? fl_tx_work : transmit_without_exec, error);
}

static bool run_channel(const fl_arguments *arguments, fl_error *error)
{
    return run_node(arguments, FL_ROLE(CHANNEL), fl_channel_work, error);
}

static bool run_rx(const fl_arguments *arguments, fl_error *error)
{
    if (fl_rx_from_is_meant(arguments))
        return fl_rx_from(arguments, error);
    return run_node(arguments, FL_ROLE(RX), fl_rx_work, error);
}

/* clang-format off */
#define NODE_OPTIONS                                                                               \
    {"connect", "ENDPOINT", "where 'fadelink run --no-spawn' listens"},                            \
    {"listen", "ENDPOINT", "where to take the input (default: a free port)"},                      \
    FL_CLIENT_ACCESS_OPTIONS,                                                                      \
    FL_SCENARIO_OPTIONS,                                                                           \
    FL_ALLOW_EXEC_OPTION,                                                                          \
    {"parent", "PID", "given by 'fadelink run' in place of SCENARIO"}
/* clang-format on */

static const fl_option options[] = {NODE_OPTIONS, {0}};

#define NODE_COMMAND(command, title)                                                               \
    const fl_command fl_##command##_command = {                                                    \
        .name = #command,                                                                          \
        .summary = "be the " title " of a run whose nodes are started by hand",                    \
        .usage = "SCENARIO --connect ENDPOINT [OPTIONS]",                                          \
        .example = "fadelink " #command " link.yaml --connect tcp://127.0.0.1:5600",               \
        .max_operands = 1,                                                                         \
        .options = options,                                                                        \
        .run = run_##command,                                                                      \
    }

NODE_COMMAND(tx, "transmitter");
NODE_COMMAND(channel, "channel");

const fl_command fl_rx_command = {
    .name = "rx",
    .summary = "decode a recording, or be the receiver of a run started by hand",
    .usage = "[SCENARIO] --from FILE [OPTIONS], or SCENARIO --connect ENDPOINT [OPTIONS]",
    .example = "fadelink rx --from pass.sigmf-meta --start 500000 --payload data.bin",
    .max_operands = 1,
    .options = (const fl_option[]){FL_RX_FROM_OPTIONS, NODE_OPTIONS, {0}},
    .run = run_rx,
};
