#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/wire/transport/socket.h"
#include "tools/radio/zeromq/radio.h"
#include "tools/radio/zeromq/tags.h"

enum {
    MAX_UNSENT_BYTES = 1 << 20,
    MESSAGE_COST_BYTES = 256, /* so that tiny messages cannot pile up either */
    MAX_REQUEST_BYTES = 1 << 12,
    LINGER_MS = 1000,
};

/* The queues have no limit of ZeroMQ's, at which a publisher would drop messages: the sink counts
 * what is unsent and waits. XPUB is a PUB that hears who subscribes, and ROUTER is a REP that says
 * when an asker has gone, so neither sends samples to nobody. */
static const fl_socket_kind kinds[] = {
    [FL_PUSH_PULL] = {.type = ZMQ_PUSH, .max_part_bytes = MAX_REQUEST_BYTES},
    [FL_PUB_SUB] = {ZMQ_XPUB, MAX_REQUEST_BYTES, .receive_queue = 1000},
    [FL_REQ_REP] = {ZMQ_ROUTER, MAX_REQUEST_BYTES, .receive_queue = 16},
};

typedef struct {
    fl_sink base;
    fl_radio radio;
    fl_socket *socket;
    long subscriptions; /* that our messages match */
} radio_sink;

typedef struct {
    atomic_size_t *unsent_bytes;
    size_t cost_bytes;
    uint8_t bytes[];
} parcel;

/* ZeroMQ calls this, on its own thread, once it has handed a message to the kernel. */
static void release_parcel(void *bytes, void *context)
{
    (void)bytes;
    parcel *sent = context;
    *sent->unsent_bytes -= sent->cost_bytes;
    free(sent);
}

static void pack(const radio_sink *sink, const fl_chunk *chunk, zmq_msg_t *part)
{
    const fl_tag_choice choice = sink->radio.tags;
    const bool tagged = choice == FL_TAGS_ON || (choice == FL_TAGS_AS_THEY_COME && chunk->tagged);
    const size_t header = tagged ? fl_tag_header_bytes(chunk) : 0;
    const size_t size = header + chunk->count * sizeof(fl_cf32);
    parcel *packed = fl_resize(NULL, 1, sizeof *packed + size);
    packed->unsent_bytes = &sink->base.edge->unsent_bytes;
    packed->cost_bytes = size + MESSAGE_COST_BYTES;
    *packed->unsent_bytes += packed->cost_bytes;
    if (tagged)
        fl_tag_header_write(chunk, packed->bytes);
    memcpy(packed->bytes + header, chunk->samples, size - header);
    zmq_msg_close(part);
    if (zmq_msg_init_data(part, packed->bytes, size, release_parcel, packed) != 0)
        fl_out_of_memory();
}

/* Nothing wakes the loop when a message leaves, so this looks every millisecond. */
static bool wait_until_unsent(fl_edge *edge, size_t most_bytes, fl_error *error)
{
    while (edge->unsent_bytes > most_bytes)
        if (!fl_edge_wait(edge, fl_now_ns() + FL_MILLISECOND_NS / 2, error))
            return false;
    return true;
}

/* XPUB tells of a topic's first subscriber with a 1 before it, and of its last leaving with a 0.
 * Without a key, only the empty topic is sure to match. */
static bool has_subscribers(radio_sink *sink)
{
    fl_packet notice;
    fl_packet_init(&notice);
    while (fl_socket_receive(sink->socket, &notice)) {
        const char *bytes = zmq_msg_data(&notice.head);
        const size_t size = zmq_msg_size(&notice.head);
        if (size && size - 1 <= strlen(sink->radio.key) &&
            memcmp(bytes + 1, sink->radio.key, size - 1) == 0)
            sink->subscriptions += (*bytes == 1) - (*bytes == 0);
    }
    fl_packet_free(&notice);
    return sink->subscriptions > 0;
}

/* Whether somebody will take samples now. A request is left in the packet, to be answered. */
static bool has_taker(radio_sink *sink, fl_packet *packet)
{
    if (sink->radio.pattern == FL_REQ_REP)
        return fl_socket_receive(sink->socket, packet);
    return sink->radio.pattern == FL_PUSH_PULL || has_subscribers(sink);
}

/* GNU Radio's request says how many samples it has room for. */
static size_t samples_wanted(const radio_sink *sink, zmq_msg_t *request)
{
    uint32_t count = 0;
    if (!sink->radio.srsran && zmq_msg_size(request) == sizeof count)
        memcpy(&count, zmq_msg_data(request), sizeof count);
    return count ? count : FL_CHUNK_SAMPLES;
}

/* Sends one message from the front of the chunk, unless whoever asked for it has gone. */
static bool send_some(radio_sink *sink, fl_chunk *chunk, fl_packet *packet, fl_error *error)
{
    fl_edge *edge = sink->base.edge;
    if (!wait_until_unsent(edge, MAX_UNSENT_BYTES, error))
        return false;
    while (!has_taker(sink, packet))
        if (!fl_edge_wait(edge, FL_NEVER, error))
            return false;

    fl_chunk rest = *chunk;
    const fl_chunk front = fl_chunk_take(&rest, samples_wanted(sink, &packet->body));
    const size_t key_bytes = strlen(sink->radio.key);
    if (key_bytes)
        memcpy(fl_part_allocate(&packet->head, key_bytes), sink->radio.key, key_bytes);
    const bool two_parts = key_bytes || sink->radio.pattern == FL_REQ_REP;
    pack(sink, &front, two_parts ? &packet->body : &packet->head);

    fl_send_result result;
    while ((result = fl_socket_send(sink->socket, packet)) == FL_QUEUE_FULL)
        if (!fl_edge_wait(edge, FL_NEVER, error))
            return false;
    if (result == FL_SENT)
        *chunk = rest;
    return true;
}

static bool write_radio(fl_sink *base, const fl_chunk *chunk, fl_error *error)
{
    bool going = true;
    for (fl_chunk left = *chunk; going && left.count;) {
        fl_packet packet;
        fl_packet_init(&packet);
        going = send_some((radio_sink *)base, &left, &packet, error);
        fl_packet_free(&packet);
    }
    return going;
}

static bool close_radio(fl_sink *base, fl_error *error)
{
    radio_sink *sink = (radio_sink *)base;
    const bool delivered = wait_until_unsent(base->edge, 0, error);
    fl_socket_close(sink->socket);
    free(sink);
    return delivered;
}

fl_sink *fl_radio_sink_open(fl_edge *edge, const char *text, bool insecure, fl_error *error)
{
    fl_radio radio;
    if (!fl_radio_parse(&radio, text, FL_TO_LISTEN, error))
        return NULL;
    if (!insecure && !fl_endpoint_is_local(&radio.endpoint)) {
        fl_fail(error, FL_BAD_INPUT,
                "%s is beyond loopback, where anyone who can reach it could take the samples; use "
                "tcp://127.0.0.1:PORT or ipc://PATH, or add --insecure",
                radio.endpoint.text);
        return NULL;
    }
    fl_socket_kind kind = kinds[radio.pattern];
    kind.linger_ms = LINGER_MS;
    fl_socket *socket = fl_socket_listen(edge->loop, &kind, &radio.endpoint, error);
    if (!socket)
        return NULL;
    fprintf(stderr, "Serving samples at %s\n", fl_socket_endpoint(socket)->text);
    radio_sink *sink = fl_alloc(1, sizeof *sink);
    *sink = (radio_sink){{write_radio, close_radio, edge}, radio, socket, 0};
    return &sink->base;
}
