#include "nodes/wire/shell.h"

#include <signal.h>

#include "nodes/base/memory.h"
#include "nodes/wire/pacer.h"
#include "nodes/wire/transport/gate.h"
#include "nodes/wire/transport/socket_folder.h"
#include "nodes/wire/uplink.h"

enum {
    /* Telemetry goes out at every tick, for a live view and as the heartbeat. */
    TICKS_PER_SECOND = 20,

    /* It also goes out once it covers this many samples. That is the same span for all three
     * nodes, so none falls far behind the others and the scorer has little to hold. */
    TELEMETRY_SAMPLES = 1 << 18,
    TELEMETRY_BYTES = FL_MAX_FROM_NODE_BYTES / 4,
};

/* These queues bound the samples that a process holds, whatever the feedback delay. */
static const fl_socket_kind samples_in = {ZMQ_PULL, FL_MAX_SAMPLE_BYTES, .receive_queue = 12};
static const fl_socket_kind samples_out = {ZMQ_PUSH, FL_MAX_SAMPLE_BYTES, .send_queue = 12};

/* Reports never wait for room, so the ring cannot jam. At most D are under way. */
static const fl_socket_kind reports_in = {ZMQ_PULL, FL_MAX_REPORT_BYTES, .receive_queue = 64};
static const fl_socket_kind reports_out = {ZMQ_PUSH, FL_MAX_REPORT_BYTES, .send_queue = 0};

struct fl_shell {
    const fl_shell_options *options;
    fl_node node;
    fl_uplink uplink;
    fl_socket *input, *output; /* there is no output before the welcome */
    fl_gate *gate;             /* of a keyed input, until the welcome says whom to admit */
    fl_scenario *received_scenario;
    fl_pacer pacer;
    double stall_timeout_s;

    fl_event_taker *take_event;
    void *core;
    fl_from_launcher **event_messages; /* kept, since the core points into them */
    size_t event_count;

    uint64_t periods_sent, periods_reported;
    fl_packed telemetry;
    uint64_t attended_ns, next_tick_ns;
    unsigned unconnected_ticks;
};

/* Sends the telemetry, or the end of it. */
static bool send_mark(fl_shell *shell, Fadelink__FromNode__KindCase kind, fl_packed *body,
                      fl_error *error)
{
    Fadelink__Empty empty = FADELINK__EMPTY__INIT;
    fl_from_node message = FADELINK__FROM_NODE__INIT;
    message.kind_case = kind;
    message.telemetry = &empty;
    return fl_uplink_send(&shell->uplink, &message, body, error);
}

static bool send_telemetry(fl_shell *shell, fl_error *error)
{
    shell->periods_reported = shell->periods_sent;
    return send_mark(shell, FL_FROM_NODE(TELEMETRY), &shell->telemetry, error);
}

static bool say_hello(fl_shell *shell, fl_error *error)
{
    const fl_shell_options *options = shell->options;
    fl_endpoint input = *fl_socket_endpoint(shell->input);
    Fadelink__Hello hello = FADELINK__HELLO__INIT;
    hello.protocol = FL_PROTOCOL_VERSION;
    hello.version = FL_VERSION;
    hello.role = options->role;
    hello.endpoint = input.text;
    hello.scenario_hash = options->scenario ? fl_scenario_hash(options->scenario) : 0;
    fl_curve_key key = options->access.public;
    if (options->access.keyed)
        hello.public_key = (ProtobufCBinaryData){sizeof key.bytes, key.bytes};

    fl_from_node message = FADELINK__FROM_NODE__INIT;
    message.kind_case = FL_FROM_NODE(HELLO);
    message.hello = &hello;
    return fl_uplink_send(&shell->uplink, &message, NULL, error);
}

/* Only a node that the launcher started takes a scenario from the wire: the loader in its parent
 * has checked that one. */
static const fl_scenario *scenario_to_run(fl_shell *shell, const Fadelink__Welcome *welcome)
{
    if (shell->options->scenario)
        return shell->options->scenario;
    const fl_scenario *scenario = shell->received_scenario =
        fl_unpack(&fadelink__scenario__descriptor, welcome->scenario.data, welcome->scenario.len);
    const bool whole = scenario && scenario->link && scenario->link->frame_symbols &&
                       scenario->transmitter && scenario->receiver && scenario->channel;
    return whole ? scenario : NULL;
}

/* Admits the node before this one, and learns the key of the one after. */
static bool take_keys(fl_shell *shell, const Fadelink__Welcome *welcome, fl_curve_key *next,
                      fl_error *error)
{
    fl_allowed_keys previous = {.count = 1};
    if (!fl_curve_key_take(next, welcome->next_key.data, welcome->next_key.len) ||
        !fl_curve_key_take(previous.keys, welcome->previous_key.data, welcome->previous_key.len))
        return fl_fail(error, FL_RUN_BROKE, "the launcher's welcome lacks the other nodes' keys");
    fl_gate *gate = shell->gate;
    shell->gate = NULL;
    return fl_gate_start(gate, &previous, error);
}

static bool take_welcome(fl_shell *shell, const Fadelink__Welcome *welcome, fl_error *error)
{
    fl_node *node = &shell->node;
    if (shell->output)
        return fl_fail(error, FL_RUN_BROKE, "the launcher sent a second welcome");
    fl_endpoint next;
    fl_access access = shell->options->access;
    node->scenario = scenario_to_run(shell, welcome);
    if (!node->scenario || !fl_is_speed(welcome->speed) || !(welcome->stall_timeout_s > 0) ||
        !fl_access_parse_endpoint(&access, &next, welcome->next_endpoint, FL_TO_CONNECT, error))
        return fl_fail(error, FL_RUN_BROKE, "the launcher's welcome is malformed");
    if (access.keyed && !take_keys(shell, welcome, &access.server, error))
        return false;

    node->run_id = welcome->run_id;
    node->recording = welcome->recording;
    node->timing = fl_timing_of(node->scenario);
    shell->pacer = fl_pacer_start(&node->timing, welcome->speed, fl_now_ns());
    shell->stall_timeout_s = welcome->stall_timeout_s;
    const fl_socket_kind kind = fl_socket_kind_with(
        shell->options->role == FL_ROLE(RX) ? &reports_out : &samples_out, &access);
    shell->output = fl_socket_connect(node->loop, &kind, &next, error);
    return shell->output != NULL;
}

void fl_shell_take_events(fl_shell *shell, fl_event_taker *take, void *core)
{
    shell->take_event = take;
    shell->core = core;
}

/* Returns why the command was refused, or "" if it was carried out at the sample. */
static char *carry_out(fl_shell *shell, const fl_node_command *command, uint64_t *sample)
{
    const bool is_event = command->action_case == FL_NODE_COMMAND(EVENT);
    if (!shell->output)
        return "the run has not started";
    if (shell->options->role != fl_role_obeying(command))
        return is_event ? "the setting is another node's" : "only the transmitter sets the pace";
    if (!shell->take_event)
        return "the run is ending";
    if (!is_event) {
        *sample = (shell->periods_sent + shell->pacer.steps) * shell->node.timing.frame_symbols;
        return fl_pacer_obey(&shell->pacer, command, fl_now_ns());
    }
    if ((unsigned)command->event->setting >= FL_SETTINGS)
        return "the setting is unknown";
    shell->take_event(shell->core, command->event);
    *sample = command->event->at_sample;
    return "";
}

static bool take_command(fl_shell *shell, const fl_node_command *command, fl_error *error)
{
    fl_acknowledgement acknowledgement = FADELINK__ACKNOWLEDGEMENT__INIT;
    acknowledgement.id = command->id;
    acknowledgement.refusal = carry_out(shell, command, &acknowledgement.sample);

    fl_from_node message = FADELINK__FROM_NODE__INIT;
    message.kind_case = FL_FROM_NODE(ACKNOWLEDGEMENT);
    message.acknowledgement = &acknowledgement;
    return fl_uplink_send(&shell->uplink, &message, NULL, error);
}

static void keep_or_free(fl_shell *shell, fl_from_launcher *message)
{
    if (message->kind_case != FL_FROM_LAUNCHER(COMMAND) ||
        message->command->action_case != FL_NODE_COMMAND(EVENT)) {
        fl_unpacked_free(message);
        return;
    }
    shell->event_messages =
        fl_grow(shell->event_messages, shell->event_count, sizeof(fl_from_launcher *));
    shell->event_messages[shell->event_count++] = message;
}

/* It stops after the welcome, so that a command close behind finds the core in place. */
static bool obey_launcher(fl_shell *shell, fl_error *error)
{
    bool going = true;
    for (bool welcomed = false; going && !welcomed;) {
        fl_from_launcher *message;
        if (!fl_uplink_receive(&shell->uplink, &message, error))
            return false;
        if (!message)
            return true;
        welcomed = message->kind_case == FL_FROM_LAUNCHER(WELCOME);
        if (welcomed)
            going = take_welcome(shell, message->welcome, error);
        else if (message->kind_case == FL_FROM_LAUNCHER(COMMAND))
            going = take_command(shell, message->command, error);
        keep_or_free(shell, message);
    }
    return going;
}

/* A connection that drops may take the ring's last messages with it, and then no gap would ever
 * show. The complaint waits a second: if the next node died, the launcher will say so. */
static bool check_output(fl_shell *shell, fl_error *error)
{
    const fl_connection connection = fl_socket_connection(shell->output);
    shell->unconnected_ticks = connection == FL_CONNECTED ? 0 : shell->unconnected_ticks + 1;
    const bool dropped = connection == FL_DROPPED;
    if (shell->unconnected_ticks <= TICKS_PER_SECOND * (dropped ? 1 : shell->stall_timeout_s))
        return true;
    return fl_fail(
        error, FL_RUN_BROKE, "%s %s at %s", dropped ? "lost its connection to" : "cannot reach",
        fl_role_title(fl_role_next(shell->options->role)), fl_socket_endpoint(shell->output)->text);
}

static bool tick(fl_shell *shell, fl_error *error)
{
    shell->next_tick_ns = shell->attended_ns + FL_SECOND_NS / TICKS_PER_SECOND;
    if (fl_socket_connection(shell->uplink.socket) != FL_CONNECTED)
        return true;
    return send_telemetry(shell, error) && (!shell->output || check_output(shell, error));
}

bool fl_shell_wait(fl_shell *shell, uint64_t deadline_ns, fl_error *error)
{
    fl_loop_wait(shell->node.loop,
                 deadline_ns < shell->next_tick_ns ? deadline_ns : shell->next_tick_ns);
    shell->attended_ns = fl_now_ns();
    return fl_loop_check_signals(shell->node.loop, error) && obey_launcher(shell, error) &&
           (shell->attended_ns < shell->next_tick_ns || tick(shell, error));
}

bool fl_shell_try_receive(fl_shell *shell, fl_packet *packet)
{
    return fl_socket_receive(shell->input, packet);
}

bool fl_shell_receive_batch(fl_shell *shell, fl_batch *batch, fl_error *error)
{
    while (!fl_shell_try_receive(shell, &batch->packet))
        if (!fl_shell_wait(shell, FL_NEVER, error))
            return false;
    return fl_batch_open(batch, error);
}

bool fl_shell_send(fl_shell *shell, fl_packet *packet, size_t periods, fl_error *error)
{
    shell->periods_sent += periods;
    while (fl_socket_send(shell->output, packet) != FL_SENT)
        if (!fl_shell_wait(shell, FL_NEVER, error))
            return false;

    const uint64_t unreported = shell->periods_sent - shell->periods_reported;
    /* The launcher delivers live datagrams from the receiver's records, so those cannot wait. */
    const Fadelink__Payload *payload = shell->node.scenario->payload;
    const bool urgent = payload && payload->live && shell->options->role == FL_ROLE(RX);
    const bool due = urgent || unreported * shell->node.timing.frame_symbols >= TELEMETRY_SAMPLES ||
                     shell->telemetry.size >= TELEMETRY_BYTES;
    if (due && !send_telemetry(shell, error))
        return false;
    /* A node that never has to wait must still listen now and then. */
    return fl_now_ns() < shell->attended_ns + 5 * FL_MILLISECOND_NS ||
           fl_shell_wait(shell, 0, error);
}

bool fl_shell_pace(fl_shell *shell, size_t ready, size_t *allowed, fl_error *error)
{
    while ((*allowed = fl_pacer_take(&shell->pacer, ready, fl_now_ns())) == 0)
        if (!fl_shell_wait(shell, fl_pacer_next_ns(&shell->pacer), error))
            return false;
    return true;
}

static bool join(fl_shell *shell, fl_error *error)
{
    const fl_shell_options *options = shell->options;
    fl_loop *loop = shell->node.loop;
    shell->gate = options->access.keyed ? fl_gate_open(loop, error) : NULL;
    if (options->access.keyed && !shell->gate)
        return false;
    const fl_socket_kind kind = fl_socket_kind_with(
        options->role == FL_ROLE(TX) ? &reports_in : &samples_in, &options->access);
    shell->input = options->listen
                       ? fl_socket_listen(loop, &kind, options->listen, error)
                       : fl_socket_listen_anywhere(loop, &kind, options->hub.transport, error);
    if (!shell->input ||
        !fl_uplink_open(&shell->uplink, loop, &options->hub, &options->access, options->parent,
                        error) ||
        !say_hello(shell, error))
        return false;
    while (!shell->output)
        if (!fl_shell_wait(shell, FL_NEVER, error))
            return false;
    return true;
}

/* Always ends in a failure, of which the last and best is the dismissal with FL_DONE. Until then
 * the sockets stay open, so nothing that another node still needs can be lost. */
static void take_part(fl_shell *shell, fl_node_work *work, fl_error *error)
{
    bool going = join(shell, error) && work(&shell->node, error);
    shell->take_event = NULL;
    going =
        going && send_telemetry(shell, error) && send_mark(shell, FL_FROM_NODE(END), NULL, error);
    while (going)
        going = fl_shell_wait(shell, FL_NEVER, error);
    if (shell->uplink.socket && !shell->uplink.dismissed)
        fl_uplink_report_failure(&shell->uplink, error);
}

bool fl_shell_run(const fl_shell_options *options, fl_node_work *work, fl_error *error)
{
    /* Whether a hang-up ends the run is the launcher's to decide: it may be under nohup. */
    if (options->parent)
        signal(SIGHUP, SIG_IGN);
    fl_shell shell = {.options = options};
    shell.node = (fl_node){&shell, fl_loop_create(error), .telemetry = &shell.telemetry};
    if (!shell.node.loop)
        return false;

    take_part(&shell, work, error);

    fl_socket_close(shell.output);
    fl_socket_close(shell.input);
    fl_gate_discard(shell.gate);
    fl_uplink_close(&shell.uplink);
    fl_loop_destroy(shell.node.loop);
    fl_packed_free(&shell.telemetry);
    fl_unpacked_free(shell.received_scenario);
    for (size_t i = 0; i < shell.event_count; i++)
        fl_unpacked_free(shell.event_messages[i]);
    free(shell.event_messages);
    if (shell.uplink.launcher_gone)
        fl_clear_abandoned_folders();
    /* The launcher speaks for the nodes that it started. */
    if (options->parent &&
        (shell.uplink.dismissed || shell.uplink.launcher_gone || error->status == FL_INTERRUPTED))
        error->message[0] = '\0';
    return error->status == FL_DONE;
}
