#include "nodes/wire/uplink.h"

#include <unistd.h>

static const fl_socket_kind uplink_kind = {
    .type = ZMQ_DEALER,
    .max_part_bytes = FL_MAX_FROM_LAUNCHER_BYTES,
    .receive_queue = 64,
    .send_queue = 8,
};

static const uint64_t recheck_ns = 100 * FL_MILLISECOND_NS;

bool fl_uplink_open(fl_uplink *uplink, fl_loop *loop, const fl_endpoint *hub,
                    const fl_access *access, pid_t parent, fl_error *error)
{
    *uplink = (fl_uplink){.loop = loop, .parent = parent};
    const fl_socket_kind kind = fl_socket_kind_with(&uplink_kind, access);
    uplink->socket = fl_socket_connect(loop, &kind, hub, error);
    return uplink->socket != NULL;
}

void fl_uplink_close(fl_uplink *uplink)
{
    fl_socket_close(uplink->socket);
}

/* A launcher that dies before this node has connected drops no connection, but orphans it. */
static bool check_launcher(fl_uplink *uplink, fl_error *error)
{
    const fl_connection connection = fl_socket_connection(uplink->socket);
    if (!uplink->parent && !fl_socket_check_admitted(uplink->socket, error))
        return false;
    uplink->launcher_gone =
        connection == FL_DROPPED ||
        (connection == FL_CONNECTING && uplink->parent && getppid() != uplink->parent);
    return !uplink->launcher_gone || fl_fail(error, FL_RUN_BROKE, "the launcher has gone");
}

static bool try_to_send(fl_uplink *uplink, fl_packet *packet)
{
    const bool sent = fl_socket_send(uplink->socket, packet) == FL_SENT;
    uplink->sent += sent;
    return sent;
}

static void pack(fl_uplink *uplink, fl_from_node *message, fl_packet *packet)
{
    message->sequence = uplink->sent;
    fl_packet_init(packet);
    fl_packet_set_head(packet, &message->base);
}

bool fl_uplink_send(fl_uplink *uplink, fl_from_node *message, fl_packed *body, fl_error *error)
{
    fl_packet packet;
    pack(uplink, message, &packet);
    if (body)
        fl_part_take(&packet.body, body);
    bool going = true;
    while (going && !try_to_send(uplink, &packet)) {
        fl_loop_wait(uplink->loop, fl_now_ns() + recheck_ns);
        going = fl_loop_check_signals(uplink->loop, error) && check_launcher(uplink, error);
    }
    fl_packet_free(&packet);
    return going;
}

static bool take_dismissal(fl_uplink *uplink, const Fadelink__Dismissal *dismissal, fl_error *error)
{
    uplink->dismissed = true;
    const uint32_t status = dismissal->status;
    const bool known = status == FL_DONE || status == FL_BAD_INPUT || status == FL_INTERRUPTED;
    fl_fail(error, known ? (fl_status)status : FL_RUN_BROKE, "the launcher says: %s",
            dismissal->reason);
    fl_make_printable(error->message);
    return false;
}

static bool check_message(fl_uplink *uplink, const fl_from_launcher *message, fl_error *error)
{
    if (!message || message->kind_case == FADELINK__FROM_LAUNCHER__KIND__NOT_SET)
        return fl_fail(error, FL_RUN_BROKE, "a message from the launcher is malformed");
    if (message->kind_case == FL_FROM_LAUNCHER(DISMISSAL))
        return take_dismissal(uplink, message->dismissal, error);
    if (message->sequence != uplink->received++)
        return fl_fail(error, FL_RUN_BROKE, "a message from the launcher was lost or repeated");
    return true;
}

bool fl_uplink_receive(fl_uplink *uplink, fl_from_launcher **message, fl_error *error)
{
    fl_packet packet;
    fl_packet_init(&packet);
    const bool arrived = fl_socket_receive(uplink->socket, &packet);
    *message =
        arrived ? fl_packet_unpack_head(&packet, &fadelink__from_launcher__descriptor) : NULL;
    fl_packet_free(&packet);
    if (!arrived)
        return check_launcher(uplink, error);
    if (check_message(uplink, *message, error))
        return true;
    fl_unpacked_free(*message);
    *message = NULL;
    return false;
}

void fl_uplink_report_failure(fl_uplink *uplink, const fl_error *failure)
{
    if (fl_socket_connection(uplink->socket) != FL_CONNECTED)
        return;
    fl_error copy = *failure;
    fl_from_node message = FADELINK__FROM_NODE__INIT;
    message.kind_case = FL_FROM_NODE(FAILURE);
    message.failure = copy.message;
    fl_packet packet;
    pack(uplink, &message, &packet);

    const uint64_t deadline_ns = fl_now_ns() + FL_SECOND_NS;
    for (bool sent = false;
         !uplink->dismissed && !uplink->launcher_gone && fl_now_ns() < deadline_ns;) {
        sent = sent || try_to_send(uplink, &packet);
        fl_from_launcher *reply;
        if (fl_uplink_receive(uplink, &reply, &copy) && !reply)
            fl_loop_wait(uplink->loop, deadline_ns);
        fl_unpacked_free(reply);
    }
    fl_packet_free(&packet);
}
