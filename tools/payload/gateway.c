#include "tools/payload/gateway.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/modem/payload/fragments.h"

enum {
    /* Few enough that a flood cannot keep the launcher from the nodes. */
    DATAGRAMS_PER_TURN = 256,
    RETURN_PATH_BYTES = 1 << 22,
};

/* What may wait for the transmitter's next frame, if the kernel allows as much. */
static const int handover_bytes = 1 << 21;

struct fl_gateway {
    fl_port *near, *far;
    int handover, source; /* the two ends of a socket pair */
    fl_carried *carried;
    fl_defragmenter defragmenter;
    fl_datagram_queue return_path; /* stamped with when each is due */
    uint64_t return_delay_ns;

    uv_poll_t near_poll, far_poll;
    uv_timer_t timer;
    uint8_t datagram[FL_MAX_DATAGRAM_BYTES];
};

fl_gateway *fl_gateway_create(fl_port *near, fl_port *far, double return_delay_s, fl_error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends) != 0) {
        fl_fail(error, FL_RUN_BROKE, "cannot make a socket for the payload: %s", strerror(errno));
        return NULL;
    }
    setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &handover_bytes, sizeof handover_bytes);
    fl_gateway *gateway = fl_alloc(1, sizeof *gateway);
    gateway->near = near;
    gateway->far = far;
    gateway->handover = ends[0];
    gateway->source = ends[1];
    gateway->return_path = fl_datagram_queue_create(RETURN_PATH_BYTES);
    gateway->return_delay_ns = (uint64_t)(return_delay_s * 1e9);
    return gateway;
}

void fl_gateway_destroy(fl_gateway *gateway)
{
    if (!gateway)
        return;
    fl_datagram_queue_destroy(&gateway->return_path);
    close(gateway->handover);
    close(gateway->source);
    free(gateway);
}

int fl_gateway_source(const fl_gateway *gateway)
{
    return gateway->source;
}

void fl_gateway_attach(fl_gateway *gateway, fl_loop *loop, fl_carried *carried)
{
    gateway->carried = carried;
    uv_poll_init(fl_loop_uv(loop), &gateway->near_poll, gateway->near->descriptor);
    uv_poll_init(fl_loop_uv(loop), &gateway->far_poll, gateway->far->descriptor);
    uv_timer_init(fl_loop_uv(loop), &gateway->timer);
}

void fl_gateway_detach(fl_gateway *gateway, fl_loop *loop)
{
    uv_close((uv_handle_t *)&gateway->near_poll, NULL);
    uv_close((uv_handle_t *)&gateway->far_poll, NULL);
    uv_close((uv_handle_t *)&gateway->timer, NULL);
    /* One turn of the loop completes the closing. */
    fl_loop_wait(loop, 0);
}

/* Waking the loop is all that these two are for. */
static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)poll, (void)status, (void)events;
}

static void on_due(uv_timer_t *timer)
{
    uv_stop(timer->loop);
}

static ssize_t receive(fl_port *port, uint8_t *bytes)
{
    if (!port->listens)
        return read(port->descriptor, bytes, FL_MAX_DATAGRAM_BYTES);
    socklen_t peer_size = sizeof port->peer;
    const ssize_t size = recvfrom(port->descriptor, bytes, FL_MAX_DATAGRAM_BYTES, 0,
                                  (struct sockaddr *)&port->peer, &peer_size);
    port->peer_size = size < 0 ? port->peer_size : peer_size;
    return size;
}

static bool try_to_send(const fl_port *port, const uint8_t *bytes, size_t size)
{
    return (port->listens ? sendto(port->descriptor, bytes, size, 0,
                                   (const struct sockaddr *)&port->peer, port->peer_size)
                          : write(port->descriptor, bytes, size)) >= 0;
}

/* A socket reports an earlier datagram's refusal in place of sending this one. */
static void deliver(const fl_port *port, const uint8_t *bytes, size_t size, fl_traffic *traffic)
{
    if (try_to_send(port, bytes, size) ||
        (errno == ECONNREFUSED && try_to_send(port, bytes, size))) {
        traffic->delivered++;
        traffic->delivered_bytes += size;
    }
}

static void send_forward(fl_gateway *gateway, size_t size)
{
    gateway->carried->forward.offered++;
    gateway->carried->forward.dropped += send(gateway->handover, gateway->datagram, size, 0) < 0;
}

static void send_back(fl_gateway *gateway, size_t size)
{
    fl_datagram_queue_push(&gateway->return_path, gateway->datagram, size,
                           fl_now_ns() + gateway->return_delay_ns);
    gateway->carried->back.offered++;
    gateway->carried->back.dropped = gateway->return_path.dropped;
}

static bool drain(fl_gateway *gateway, fl_port *port, uv_poll_t *poll,
                  void (*pass_on)(fl_gateway *gateway, size_t size), fl_error *error)
{
    /* libuv stops polling after an error, such as the news that nobody listens at the target. */
    if (!uv_is_active((uv_handle_t *)poll))
        uv_poll_start(poll, UV_READABLE, on_readable);
    for (int i = 0; i < DATAGRAMS_PER_TURN; i++) {
        const ssize_t size = receive(port, gateway->datagram);
        if (size < 0)
            return errno != EBADFD ||
                   fl_fail(error, FL_RUN_BROKE, "the TUN device %s has been deleted", port->name);
        pass_on(gateway, (size_t)size);
    }
    return true;
}

static void release_what_is_due(fl_gateway *gateway)
{
    const uint64_t now_ns = fl_now_ns();
    const fl_datagram *oldest;
    while ((oldest = fl_datagram_queue_peek(&gateway->return_path)) && oldest->stamp <= now_ns) {
        deliver(gateway->near, oldest->bytes, oldest->size, &gateway->carried->back);
        fl_datagram_queue_pop(&gateway->return_path);
    }
    if (oldest)
        uv_timer_start(&gateway->timer, on_due, (oldest->stamp - now_ns) / FL_MILLISECOND_NS + 1,
                       0);
}

bool fl_gateway_serve(fl_gateway *gateway, fl_error *error)
{
    if (!drain(gateway, gateway->near, &gateway->near_poll, send_forward, error) ||
        !drain(gateway, gateway->far, &gateway->far_poll, send_back, error))
        return false;
    release_what_is_due(gateway);
    return true;
}

static void take_datagram(void *context, const uint8_t *bytes, size_t size)
{
    fl_gateway *gateway = context;
    deliver(gateway->far, bytes, size, &gateway->carried->forward);
}

void fl_gateway_take(fl_gateway *gateway, const fl_rx_record *record)
{
    if (record->report->crc_ok)
        fl_defragmenter_take(&gateway->defragmenter, record->report->frame_number,
                             record->payload.data, record->payload.len, take_datagram, gateway);
    else
        fl_defragmenter_miss(&gateway->defragmenter);
}
