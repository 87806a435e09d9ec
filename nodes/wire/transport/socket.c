#include "nodes/wire/transport/socket.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/wire/transport/socket_folder.h"

enum {
    CURVE_OVERHEAD_BYTES = 33 /* a part's command name, nonce, authenticator and flags */
};

struct fl_socket {
    void *zmq;
    int type;
    fl_endpoint endpoint;
    bool listening;
    fl_socket_folder *folder;

    fl_socket *monitor; /* ZeroMQ's notices about the connection */
    fl_connection connection;
    uint64_t drops;
    bool keyed, admitted, unlisted;

    /* ZMQ_FD signals only that ZMQ_EVENTS may have changed, and any call on the socket may swallow
     * that signal. So the events are read again after either, at the latest just before a sleep. */
    uv_poll_t poll;
    uv_prepare_t before_sleep;
    int events, awaited_events;
    bool events_stale;
};

/* A signal can interrupt even a call that does not block. */
static bool was_interrupted(int result)
{
    return result < 0 && zmq_errno() == EINTR;
}

static int current_events(fl_socket *socket)
{
    size_t size = sizeof socket->events;
    while (socket->events_stale)
        socket->events_stale =
            was_interrupted(zmq_getsockopt(socket->zmq, ZMQ_EVENTS, &socket->events, &size));
    return socket->events;
}

static void on_signalled(uv_poll_t *poll, int status, int events)
{
    (void)status, (void)events;
    fl_socket *socket = poll->data;
    socket->events_stale = true;
    current_events(socket); /* which clears the signal */
}

static void on_before_sleep(uv_prepare_t *prepare)
{
    fl_socket *socket = prepare->data;
    if (socket->awaited_events && (current_events(socket) & socket->awaited_events)) {
        socket->awaited_events = 0;
        uv_stop(prepare->loop);
    }
}

static void set_option(fl_socket *socket, int option, int value)
{
    zmq_setsockopt(socket->zmq, option, &value, sizeof value);
}

static void configure(fl_socket *socket, const fl_socket_kind *kind)
{
    const int64_t max_part_bytes =
        kind->max_part_bytes + (socket->keyed ? CURVE_OVERHEAD_BYTES : 0);
    if (kind->max_part_bytes)
        zmq_setsockopt(socket->zmq, ZMQ_MAXMSGSIZE, &max_part_bytes, sizeof max_part_bytes);
    set_option(socket, ZMQ_RCVHWM, kind->receive_queue);
    set_option(socket, ZMQ_SNDHWM, kind->send_queue);
    set_option(socket, ZMQ_LINGER, kind->linger_ms);
    set_option(socket, ZMQ_RECONNECT_IVL, 50);
    /* How long a peer may stay frozen is for the launcher to say. */
    set_option(socket, ZMQ_HANDSHAKE_IVL, 0);
    if (kind->type == ZMQ_ROUTER)
        set_option(socket, ZMQ_ROUTER_MANDATORY, 1);
}

fl_socket_kind fl_socket_kind_with(const fl_socket_kind *kind, const fl_access *access)
{
    fl_socket_kind copy = *kind;
    copy.access = access;
    return copy;
}

static bool set_key(fl_socket *socket, int option, const fl_curve_key *key)
{
    return zmq_setsockopt(socket->zmq, option, key->bytes, sizeof key->bytes) == 0;
}

static bool set_keys(fl_socket *socket, const fl_access *access, fl_endpoint_use use)
{
    if (!socket->keyed)
        return true;
    if (!set_key(socket, ZMQ_CURVE_SECRETKEY, &access->secret))
        return false;
    if (use == FL_TO_LISTEN)
        return zmq_setsockopt(socket->zmq, ZMQ_CURVE_SERVER, &(int){1}, sizeof(int)) == 0;
    return set_key(socket, ZMQ_CURVE_PUBLICKEY, &access->public) &&
           set_key(socket, ZMQ_CURVE_SERVERKEY, &access->server);
}

static fl_socket *open_socket(fl_loop *loop, const fl_socket_kind *kind, fl_error *error)
{
    void *zmq = zmq_socket(fl_loop_zmq(loop), kind->type);
    if (!zmq) {
        fl_fail(error, FL_RUN_BROKE, "cannot open a socket: %s", zmq_strerror(zmq_errno()));
        return NULL;
    }
    fl_socket *socket = fl_alloc(1, sizeof *socket);
    *socket = (fl_socket){.zmq = zmq, .type = kind->type, .events_stale = true};
    socket->keyed = kind->access && kind->access->keyed;
    configure(socket, kind);

    int descriptor;
    zmq_getsockopt(zmq, ZMQ_FD, &descriptor, &(size_t){sizeof descriptor});
    uv_poll_init(fl_loop_uv(loop), &socket->poll, descriptor);
    uv_prepare_init(fl_loop_uv(loop), &socket->before_sleep);
    socket->poll.data = socket->before_sleep.data = socket;
    uv_poll_start(&socket->poll, UV_READABLE, on_signalled);
    uv_prepare_start(&socket->before_sleep, on_before_sleep);
    return socket;
}

static void on_prepare_closed(uv_handle_t *prepare)
{
    free(prepare->data);
}

static void on_poll_closed(uv_handle_t *poll)
{
    fl_socket *socket = poll->data;
    uv_close((uv_handle_t *)&socket->before_sleep, on_prepare_closed);
}

static void release(fl_socket *socket)
{
    uv_prepare_stop(&socket->before_sleep);
    uv_close((uv_handle_t *)&socket->poll, on_poll_closed);
    zmq_close(socket->zmq);
}

void fl_socket_close(fl_socket *socket)
{
    if (!socket)
        return;
    if (socket->monitor) {
        zmq_socket_monitor(socket->zmq, NULL, 0);
        release(socket->monitor);
    }
    if (socket->listening && fl_endpoint_path(&socket->endpoint))
        unlink(fl_endpoint_path(&socket->endpoint));
    fl_socket_folder_destroy(socket->folder);
    release(socket);
}

fl_socket *fl_socket_listen(fl_loop *loop, const fl_socket_kind *kind, const fl_endpoint *endpoint,
                            fl_error *error)
{
    fl_socket *socket =
        fl_endpoint_check_vacant(endpoint, error) ? open_socket(loop, kind, error) : NULL;
    if (!socket)
        return NULL;
    /* Only this user may connect to a socket file, wherever it lies. */
    const mode_t mask = umask(S_IRWXG | S_IRWXO);
    const bool ready = set_keys(socket, kind->access, FL_TO_LISTEN);
    int result = -1;
    while (ready && was_interrupted(result = zmq_bind(socket->zmq, endpoint->text)))
        continue;
    umask(mask);
    if (result != 0) {
        fl_fail(error, FL_BAD_INPUT, "cannot listen on %s: %s", endpoint->text,
                zmq_strerror(zmq_errno()));
        fl_socket_close(socket);
        return NULL;
    }
    socket->listening = true;
    socket->endpoint = *endpoint;
    zmq_getsockopt(socket->zmq, ZMQ_LAST_ENDPOINT, socket->endpoint.text,
                   &(size_t){sizeof socket->endpoint.text});
    return socket;
}

fl_socket *fl_socket_listen_anywhere(fl_loop *loop, const fl_socket_kind *kind,
                                     fl_transport transport, fl_error *error)
{
    fl_endpoint endpoint = {transport, "tcp://127.0.0.1:*"};
    fl_socket_folder *folder = NULL;
    if (transport == FL_TRANSPORT_IPC) {
        folder = fl_socket_folder_create(error);
        if (!folder)
            return NULL;
        snprintf(endpoint.text, sizeof endpoint.text, "ipc://%s/%s", fl_socket_folder_path(folder),
                 kind->type == ZMQ_ROUTER ? "hub" : "input");
    }
    fl_socket *socket = fl_socket_listen(loop, kind, &endpoint, error);
    if (!socket) {
        error->status = FL_RUN_BROKE;
        fl_socket_folder_destroy(folder);
        return NULL;
    }
    socket->folder = folder;
    return socket;
}

static bool connect_monitored(fl_socket *socket)
{
    char address[48];
    snprintf(address, sizeof address, "inproc://monitor-%p", (void *)socket);
    const int notices = ZMQ_EVENT_CONNECTED | ZMQ_EVENT_DISCONNECTED |
                        ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH;
    return zmq_socket_monitor(socket->zmq, address, notices) == 0 &&
           zmq_connect(socket->monitor->zmq, address) == 0 &&
           zmq_connect(socket->zmq, socket->endpoint.text) == 0;
}

fl_socket *fl_socket_connect(fl_loop *loop, const fl_socket_kind *kind, const fl_endpoint *endpoint,
                             fl_error *error)
{
    fl_socket *socket = open_socket(loop, kind, error);
    if (!socket)
        return NULL;
    socket->endpoint = *endpoint;
    socket->monitor = open_socket(loop, &(fl_socket_kind){.type = ZMQ_PAIR}, error);
    if (socket->monitor && set_keys(socket, kind->access, FL_TO_CONNECT) &&
        connect_monitored(socket))
        return socket;
    fl_fail(error, FL_RUN_BROKE, "cannot connect to %s: %s", endpoint->text,
            zmq_strerror(zmq_errno()));
    fl_socket_close(socket);
    return NULL;
}

const fl_endpoint *fl_socket_endpoint(const fl_socket *socket)
{
    return &socket->endpoint;
}

fl_connection fl_socket_connection(fl_socket *socket)
{
    fl_packet notice;
    fl_packet_init(&notice);
    while (fl_socket_receive(socket->monitor, &notice)) {
        uint16_t event;
        memcpy(&event, zmq_msg_data(&notice.head), sizeof event);
        socket->drops += event == ZMQ_EVENT_DISCONNECTED;
        socket->admitted |= event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
        socket->unlisted |= event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH;
        if (event == ZMQ_EVENT_DISCONNECTED || socket->unlisted)
            socket->connection = FL_DROPPED;
        else if (socket->connection != FL_DROPPED)
            socket->connection = FL_CONNECTED;
    }
    fl_packet_free(&notice);
    return socket->connection;
}

/* A server that cannot read a greeting hangs up without a word, just as one that ends does. */
bool fl_socket_check_admitted(fl_socket *socket, fl_error *error)
{
    if (fl_socket_connection(socket) != FL_DROPPED || socket->admitted ||
        (!socket->keyed && socket->endpoint.transport == FL_TRANSPORT_IPC))
        return true;
    const char *cause =
        socket->unlisted ? "this key is not allowed; add its .pub file to the launcher's --allow"
        : socket->keyed  ? "--server-key is not its key, or it uses no keys, or it has just ended"
                         : "it needs --key and --server-key, or it has just ended";
    return fl_fail(error, FL_BAD_INPUT, "%s refused the connection: %s", socket->endpoint.text,
                   cause);
}

uint64_t fl_socket_drops(fl_socket *socket)
{
    fl_socket_connection(socket);
    return socket->drops;
}

void fl_socket_subscribe(fl_socket *socket, const char *key)
{
    zmq_setsockopt(socket->zmq, ZMQ_SUBSCRIBE, key, strlen(key));
    socket->events_stale = true;
}

static bool send_part(fl_socket *socket, zmq_msg_t *part, bool more)
{
    const int flags = ZMQ_DONTWAIT | (more ? ZMQ_SNDMORE : 0);
    int result;
    while (was_interrupted(result = zmq_msg_send(part, socket->zmq, flags)))
        continue;
    return result >= 0;
}

static bool send_peer(fl_socket *socket, const fl_peer *peer)
{
    const int flags = ZMQ_DONTWAIT | ZMQ_SNDMORE;
    int result;
    while (was_interrupted(result = zmq_send(socket->zmq, peer->id, peer->size, flags)))
        continue;
    return result >= 0;
}

/* ZeroMQ decides at the first part: if it takes that, it takes them all. */
fl_send_result fl_socket_send(fl_socket *socket, fl_packet *packet)
{
    socket->events_stale = true;
    if (socket->type == ZMQ_ROUTER && !send_peer(socket, &packet->peer))
        return zmq_errno() == EHOSTUNREACH ? FL_PEER_GONE : FL_QUEUE_FULL;
    const bool has_body = zmq_msg_size(&packet->body) > 0;
    if (!send_part(socket, &packet->head, has_body)) {
        socket->awaited_events |= ZMQ_POLLOUT;
        return FL_QUEUE_FULL;
    }
    if (has_body)
        send_part(socket, &packet->body, false);
    return FL_SENT;
}

/* Returns whether more parts follow. They arrive together or not at all. */
static bool receive_part(fl_socket *socket, zmq_msg_t *part)
{
    while (was_interrupted(zmq_msg_recv(part, socket->zmq, ZMQ_DONTWAIT)))
        continue;
    return zmq_msg_more(part);
}

bool fl_socket_receive(fl_socket *socket, fl_packet *packet)
{
    if (!(current_events(socket) & ZMQ_POLLIN)) {
        socket->awaited_events |= ZMQ_POLLIN;
        return false;
    }
    socket->events_stale = true;
    fl_packet_free(packet);
    fl_packet_init(packet);
    if (socket->type == ZMQ_ROUTER) {
        receive_part(socket, &packet->head);
        const size_t size = zmq_msg_size(&packet->head);
        packet->peer.size = size < sizeof packet->peer.id ? size : sizeof packet->peer.id;
        memcpy(packet->peer.id, zmq_msg_data(&packet->head), packet->peer.size);
    }
    packet->overlong = receive_part(socket, &packet->head) && receive_part(socket, &packet->body);
    for (bool more = packet->overlong; more;)
        more = receive_part(socket, &packet->body);
    return true;
}
