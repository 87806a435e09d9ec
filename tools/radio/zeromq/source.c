#include <inttypes.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/wire/transport/socket.h"
#include "tools/radio/zeromq/radio.h"
#include "tools/radio/zeromq/tags.h"

/* srsRAN's longest message is 3,072,000 samples, or 24 MiB. */
enum {
    MAX_MESSAGE_BYTES = 64 << 20
};

/* A publisher drops what a full queue will not take, so that queue is as long as GNU Radio's. REQ
 * would wait for ever for a reply that died with its peer, so DEALER stands in for it. */
static const fl_socket_kind kinds[] = {
    [FL_PUSH_PULL] = {ZMQ_PULL, MAX_MESSAGE_BYTES, .receive_queue = 16},
    [FL_PUB_SUB] = {ZMQ_SUB, MAX_MESSAGE_BYTES, .receive_queue = 1000},
    [FL_REQ_REP] = {ZMQ_DEALER, MAX_MESSAGE_BYTES, .receive_queue = 16},
};

typedef struct {
    fl_source base;
    fl_radio radio;
    fl_socket *socket;
    bool asked;
    uint64_t drops; /* of the connection, that have been seen to */

    fl_packet packet;
    fl_tag_list tags;
    fl_cf32 *samples; /* the packet's, copied because they may lie at any address */
    size_t room;
    fl_chunk unread;
} radio_source;

/* After the empty part that REQ would add, GNU Radio wants a count of samples, srsRAN any byte. */
static void ask(radio_source *source)
{
    const uint32_t count = source->radio.srsran ? UINT8_MAX : FL_CHUNK_SAMPLES;
    const size_t size = source->radio.srsran ? 1 : sizeof count;
    fl_packet request;
    fl_packet_init(&request);
    memcpy(fl_part_allocate(&request.body, size), &count, size);
    source->asked = fl_socket_send(source->socket, &request) == FL_SENT;
    fl_packet_free(&request);
}

static void notice_drops(radio_source *source)
{
    const uint64_t drops = fl_socket_drops(source->socket);
    if (drops == source->drops)
        return;
    /* One that drops at once, again and again, is mentioned once. */
    if (source->base.position || !source->drops)
        fprintf(stderr, "%s hung up after %" PRIu64 " samples; waiting for it to come back\n",
                source->radio.endpoint.text, source->base.position);
    source->drops = drops;
    source->asked = false;
}

static bool receive(radio_source *source, fl_error *error)
{
    while (!fl_socket_receive(source->socket, &source->packet)) {
        notice_drops(source);
        if (source->radio.pattern == FL_REQ_REP && !source->asked)
            ask(source);
        else if (!fl_edge_wait(source->base.edge, FL_NEVER, error))
            return false;
    }
    source->asked = false;
    return true;
}

/* A key, or REP's empty part, comes before the samples. */
static bool unpack(radio_source *source, fl_error *error)
{
    fl_packet *packet = &source->packet;
    zmq_msg_t *part = zmq_msg_more(&packet->head) ? &packet->body : &packet->head;
    if (packet->overlong || (part == &packet->body && source->radio.pattern == FL_PUSH_PULL))
        return fl_fail(error, FL_BAD_INPUT, "it has more parts than the radio's messages have");
    const uint8_t *bytes = zmq_msg_data(part);
    const size_t size = zmq_msg_size(part);
    const fl_tag_choice choice = source->radio.tags;
    const bool tagged =
        choice == FL_TAGS_ON || (choice == FL_TAGS_AS_THEY_COME && fl_has_tag_header(bytes, size));
    size_t header = 0;
    source->tags.count = 0;
    if (tagged &&
        !fl_tag_header_read(bytes, size, source->base.position, &source->tags, &header, error))
        return false;
    if ((size - header) % sizeof(fl_cf32))
        return fl_fail(error, FL_BAD_INPUT,
                       "its %zu bytes are not whole samples of 8; send complex 32-bit floats",
                       size - header);

    const size_t count = (size - header) / sizeof(fl_cf32);
    if (count > source->room)
        source->samples = fl_resize(source->samples, source->room = count, sizeof(fl_cf32));
    memcpy(source->samples, bytes + header, size - header);
    source->unread = (fl_chunk){source->base.position, source->samples,   count, tagged,
                                source->tags.tags,     source->tags.count};
    return true;
}

static bool read_radio(fl_source *base, size_t most, fl_chunk *chunk, fl_error *error)
{
    radio_source *source = (radio_source *)base;
    while (!source->unread.count) {
        if (!fl_edge_keep_up(base->edge, error) || !receive(source, error))
            return false;
        if (!unpack(source, error))
            return fl_fail_at(error, "the message from %s after sample %" PRIu64 ": ",
                              source->radio.endpoint.text, base->position);
    }
    *chunk = fl_chunk_take(&source->unread, most);
    return true;
}

static void close_radio(fl_source *base)
{
    radio_source *source = (radio_source *)base;
    fl_socket_close(source->socket);
    fl_packet_free(&source->packet);
    free(source->tags.tags);
    free(source->samples);
    free(source);
}

fl_source *fl_radio_source_open(fl_edge *edge, const char *text, fl_error *error)
{
    fl_radio radio;
    if (!fl_radio_parse(&radio, text, FL_TO_CONNECT, error))
        return NULL;
    fl_socket *socket =
        fl_socket_connect(edge->loop, &kinds[radio.pattern], &radio.endpoint, error);
    if (!socket) {
        error->status = FL_BAD_INPUT;
        return NULL;
    }
    if (radio.pattern == FL_PUB_SUB)
        fl_socket_subscribe(socket, radio.key);
    radio_source *source = fl_alloc(1, sizeof *source);
    *source = (radio_source){
        .base = {.read = read_radio, .close = close_radio, .edge = edge, .file = -1},
        .radio = radio,
        .socket = socket,
        .samples = fl_alloc(FL_CHUNK_SAMPLES, sizeof(fl_cf32)),
        .room = FL_CHUNK_SAMPLES,
    };
    fl_packet_init(&source->packet);
    return &source->base;
}
