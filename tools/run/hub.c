#include "tools/run/hub.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "tools/run/feed.h"

static const fl_socket_kind hub_kind = {
    .type = ZMQ_ROUTER,
    .max_part_bytes = FL_MAX_FROM_NODE_BYTES,
    .receive_queue = 8,
    .send_queue = 1000,
};

/* Few enough that a flood cannot keep the launcher from its signals and its children. */
enum {
    PACKETS_PER_TURN = 8
};

typedef struct {
    bool taken, ended;
    fl_peer peer;
    fl_endpoint input;
    fl_curve_key key;
    uint64_t sent, received;
    unsigned silent_ticks;
} seat;

struct fl_hub {
    const fl_scenario *scenario;
    const fl_run_options *options;
    fl_results *results;
    fl_steering *steering;
    fl_access access;
    fl_socket *socket;
    fl_packet packet; /* the last to arrive */
    seat seats[FL_ROLES];
    bool started;
};

fl_hub *fl_hub_create(fl_loop *loop, const fl_scenario *scenario, const fl_run_options *options,
                      fl_results *results, fl_steering *steering, fl_error *error)
{
    /* Nodes that the launcher starts have no keys, and stay on this host. */
    const fl_access access = options->spawn ? (fl_access){0} : options->access;
    const fl_socket_kind kind = fl_socket_kind_with(&hub_kind, &access);
    fl_socket *socket = options->listen
                            ? fl_socket_listen(loop, &kind, options->listen, error)
                            : fl_socket_listen_anywhere(loop, &kind, options->transport, error);
    if (!socket)
        return NULL;
    fl_hub *hub = fl_alloc(1, sizeof *hub);
    *hub = (fl_hub){.scenario = scenario,
                    .options = options,
                    .results = results,
                    .steering = steering,
                    .access = access,
                    .socket = socket};
    fl_packet_init(&hub->packet);
    return hub;
}

void fl_hub_destroy(fl_hub *hub)
{
    fl_packet_free(&hub->packet);
    fl_socket_close(hub->socket);
    free(hub);
}

const fl_endpoint *fl_hub_endpoint(const fl_hub *hub)
{
    return fl_socket_endpoint(hub->socket);
}

static fl_send_result send_to(fl_hub *hub, seat *node, fl_from_launcher *message)
{
    message->sequence = node->sent;
    fl_packet packet;
    fl_packet_init(&packet);
    packet.peer = node->peer;
    fl_packet_set_head(&packet, &message->base);
    const fl_send_result result = fl_socket_send(hub->socket, &packet);
    fl_packet_free(&packet);
    node->sent += result == FL_SENT;
    return result;
}

static fl_send_result dismiss(fl_hub *hub, seat *node, const fl_error *outcome)
{
    Fadelink__Dismissal dismissal = FADELINK__DISMISSAL__INIT;
    dismissal.status = outcome->status;
    dismissal.reason = (char *)outcome->message;
    fl_from_launcher message = FADELINK__FROM_LAUNCHER__INIT;
    message.kind_case = FL_FROM_LAUNCHER(DISMISSAL);
    message.dismissal = &dismissal;
    return send_to(hub, node, &message);
}

/* Traces can be large, and the receiver has no business with the timeline. */
static ProtobufCBinaryData pack_scenario(const fl_hub *hub, fl_role role, fl_packed *packed)
{
    fl_scenario scenario = *hub->scenario;
    if (role == FL_ROLE(RX))
        scenario.n_timeline = 0;
    packed->size = 0;
    fl_packed_add(packed, &scenario.base);
    return (ProtobufCBinaryData){packed->size, packed->bytes};
}

static ProtobufCBinaryData key_of(fl_hub *hub, fl_role role)
{
    return (ProtobufCBinaryData){hub->access.keyed ? FL_CURVE_KEY_BYTES : 0,
                                 hub->seats[role].key.bytes};
}

static void welcome_all(fl_hub *hub)
{
    fl_packed scenario = {0};
    Fadelink__Welcome welcome = FADELINK__WELCOME__INIT;
    if (uv_random(NULL, NULL, &welcome.run_id, sizeof welcome.run_id, 0, NULL) != 0)
        welcome.run_id = fl_now_ns();
    welcome.recording = fl_results_are_recorded(hub->results);
    welcome.speed = hub->options->speed;
    welcome.stall_timeout_s = hub->options->stall_timeout_s;

    fl_from_launcher message = FADELINK__FROM_LAUNCHER__INIT;
    message.kind_case = FL_FROM_LAUNCHER(WELCOME);
    message.welcome = &welcome;
    for (unsigned role = 0; role < FL_ROLES; role++) {
        const fl_role next = fl_role_next((fl_role)role);
        welcome.next_endpoint = hub->seats[next].input.text;
        welcome.next_key = key_of(hub, next);
        welcome.previous_key = key_of(hub, fl_role_next(next));
        if (hub->options->spawn)
            welcome.scenario = pack_scenario(hub, (fl_role)role, &scenario);
        send_to(hub, &hub->seats[role], &message);
    }
    fl_packed_free(&scenario);
    hub->started = true;
}

static bool check_hello(fl_hub *hub, const Fadelink__Hello *hello, fl_error *error)
{
    const char *title = fl_role_title(hello->role);
    if (hello->protocol != FL_PROTOCOL_VERSION || strcmp(hello->version, FL_VERSION) != 0)
        return fl_fail(error, FL_BAD_INPUT,
                       "%s is fadelink %.40s with protocol version %u, but the launcher is "
                       "fadelink %s with protocol version %d; use one version for all",
                       title, hello->version, hello->protocol, FL_VERSION, FL_PROTOCOL_VERSION);
    if (hello->scenario_hash != (hub->options->spawn ? 0 : fl_scenario_hash(hub->scenario)))
        return fl_fail(error, FL_BAD_INPUT,
                       "%s has a different scenario from the launcher's; give both the same file, "
                       "--set and --seed",
                       title);
    seat *node = &hub->seats[hello->role];
    if (hub->access.keyed &&
        !fl_curve_key_take(&node->key, hello->public_key.data, hello->public_key.len))
        return fl_fail(error, FL_BAD_INPUT, "%s did not give its public key", title);
    return fl_access_parse_endpoint(&hub->access, &node->input, hello->endpoint, FL_TO_CONNECT,
                                    error) ||
           fl_fail_at(error, "%s gave a bad endpoint: ", title);
}

/* On another host, a loopback address would lead somewhere else. */
static bool check_ring(const fl_hub *hub, fl_error *error)
{
    for (unsigned role = 0; role < FL_ROLES; role++) {
        const fl_role next = fl_role_next((fl_role)role);
        if (!fl_endpoint_is_local(&hub->seats[role].input) &&
            fl_endpoint_is_local(&hub->seats[next].input))
            return fl_fail(error, FL_BAD_INPUT,
                           "%s listens where only its own host can reach it; have it --connect to "
                           "the address that the other nodes use",
                           fl_role_title(next));
    }
    return true;
}

/* One who asks for a seat that is taken is sent away, and the run goes on. */
static bool take_hello(fl_hub *hub, const Fadelink__Hello *hello, fl_error *error)
{
    seat newcomer = {.taken = true, .peer = hub->packet.peer, .received = 1};
    if ((unsigned)hello->role >= FL_ROLES || hub->seats[hello->role].taken) {
        dismiss(hub, &newcomer, &(fl_error){FL_BAD_INPUT, "this run already has such a node"});
        return true;
    }
    hub->seats[hello->role] = newcomer;
    if (!check_hello(hub, hello, error)) {
        fl_make_printable(error->message);
        return false;
    }
    for (unsigned role = 0; role < FL_ROLES; role++)
        if (!hub->seats[role].taken)
            return true;
    if (!check_ring(hub, error) ||
        (!hub->options->spawn && !fl_start_hook_call(hub->options->on_start, error)))
        return false;
    welcome_all(hub);
    return true;
}

static bool take_from_node(fl_hub *hub, fl_role role, const fl_from_node *message, fl_error *error)
{
    seat *node = &hub->seats[role];
    const char *title = fl_role_title(role);
    node->silent_ticks = 0;
    if (!message)
        return fl_fail(error, FL_RUN_BROKE, "%s sent a malformed message", title);
    if (message->sequence != node->received++)
        return fl_fail(error, FL_RUN_BROKE, "a message from %s was lost or repeated", title);

    zmq_msg_t *body = &hub->packet.body;
    switch (message->kind_case) {
    case FL_FROM_NODE(TELEMETRY):
        return fl_feed_results(hub->results, zmq_msg_data(body), zmq_msg_size(body), error);
    case FL_FROM_NODE(END):
        node->ended = true;
        return true;
    case FL_FROM_NODE(FAILURE):
        fl_fail(error, FL_RUN_BROKE, "%s failed: %s", title, message->failure);
        fl_make_printable(error->message);
        return false;
    case FL_FROM_NODE(ACKNOWLEDGEMENT):
        if (hub->steering && fl_steering_acknowledge(hub->steering, message->acknowledgement))
            return true;
        break;
    default:
        break;
    }
    return fl_fail(error, FL_RUN_BROKE, "%s sent a message out of turn", title);
}

/* From a peer without a seat, anything but a hello is ignored. */
static bool take_message(fl_hub *hub, const fl_from_node *message, fl_error *error)
{
    for (unsigned role = 0; role < FL_ROLES; role++)
        if (hub->seats[role].taken && fl_peer_equal(&hub->seats[role].peer, &hub->packet.peer))
            return take_from_node(hub, (fl_role)role, message, error);
    return !message || message->kind_case != FL_FROM_NODE(HELLO) ||
           take_hello(hub, message->hello, error);
}

void fl_hub_carry_commands(fl_hub *hub)
{
    fl_from_launcher message = FADELINK__FROM_LAUNCHER__INIT;
    message.kind_case = FL_FROM_LAUNCHER(COMMAND);
    while (hub->steering && (message.command = fl_steering_next(hub->steering)))
        send_to(hub, &hub->seats[fl_role_obeying(message.command)], &message);
}

bool fl_hub_serve(fl_hub *hub, bool *busy, fl_error *error)
{
    bool going = true;
    for (int i = 0; going && i < PACKETS_PER_TURN; i++) {
        *busy = fl_socket_receive(hub->socket, &hub->packet);
        if (!*busy)
            break;
        fl_from_node *message =
            fl_packet_unpack_head(&hub->packet, &fadelink__from_node__descriptor);
        going = take_message(hub, message, error);
        fl_unpacked_free(message);
    }
    return going;
}

static bool is_connected(fl_hub *hub, seat *node)
{
    Fadelink__Empty empty = FADELINK__EMPTY__INIT;
    fl_from_launcher message = FADELINK__FROM_LAUNCHER__INIT;
    message.kind_case = FL_FROM_LAUNCHER(PROBE);
    message.probe = &empty;
    return send_to(hub, node, &message) != FL_PEER_GONE;
}

bool fl_hub_tick(fl_hub *hub, fl_error *error)
{
    const double timeout_s = hub->options->stall_timeout_s;
    for (unsigned role = 0; role < FL_ROLES; role++) {
        seat *node = &hub->seats[role];
        const char *title = fl_role_title((fl_role)role);
        if (!node->taken && !hub->options->spawn)
            continue;
        /* The pause gives a dead child's exit status time to arrive: it says more. */
        if (node->taken && !is_connected(hub, node) && node->silent_ticks >= 3)
            return fl_fail(error, FL_RUN_BROKE, "%s died or lost its connection", title);
        if (node->silent_ticks++ > timeout_s * FL_HUB_TICKS_PER_SECOND)
            return fl_fail(error, FL_RUN_BROKE,
                           "%s has not answered for %g s; --stall-timeout sets how long to wait",
                           title, timeout_s);
    }
    return true;
}

bool fl_hub_started(const fl_hub *hub)
{
    return hub->started;
}

bool fl_hub_ended(const fl_hub *hub)
{
    for (unsigned role = 0; role < FL_ROLES; role++)
        if (!hub->seats[role].ended)
            return false;
    return true;
}

bool fl_hub_dismiss(fl_hub *hub, const fl_error *outcome)
{
    /* Answering whoever speaks also reaches a node whose hello was still on its way. */
    for (int i = 0; i < PACKETS_PER_TURN && fl_socket_receive(hub->socket, &hub->packet); i++)
        dismiss(hub, &(seat){.peer = hub->packet.peer}, outcome);
    bool all_gone = true;
    for (unsigned role = 0; role < FL_ROLES; role++)
        if (hub->seats[role].taken && dismiss(hub, &hub->seats[role], outcome) != FL_PEER_GONE)
            all_gone = false;
    return all_gone;
}
