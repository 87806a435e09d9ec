#include "control/service.h"

#include "nodes/base/memory.h"

/* The queues bound what a peer that does not read can make the link hold. The last replies get a
 * moment to leave. */
static const fl_socket_kind service_kind = {
    .type = ZMQ_ROUTER,
    .max_part_bytes = 1 << 16,
    .receive_queue = 64,
    .send_queue = 64,
    .linger_ms = 200,
};

enum {
    REMEMBERED_ASKERS = 64
};

struct fl_service {
    fl_host host;
    fl_socket *socket, *outer_socket; /* the second may be NULL */
    bool outer_was_last;
    fl_request *request;
    fl_asker askers[REMEMBERED_ASKERS]; /* the latest first */
    size_t asker_count;
};

fl_service *fl_service_open(fl_loop *loop, const fl_endpoint *endpoint, fl_host host,
                            fl_error *error)
{
    fl_socket *socket = fl_socket_listen(loop, &service_kind, endpoint, error);
    if (!socket)
        return NULL;
    fl_service *service = fl_alloc(1, sizeof *service);
    service->host = host;
    service->socket = socket;
    return service;
}

const fl_endpoint *fl_service_listen_also(fl_service *service, fl_loop *loop,
                                          const fl_endpoint *endpoint, const fl_access *access,
                                          fl_error *error)
{
    const fl_socket_kind kind = fl_socket_kind_with(&service_kind, access);
    service->outer_socket = fl_socket_listen(loop, &kind, endpoint, error);
    return service->outer_socket ? fl_socket_endpoint(service->outer_socket) : NULL;
}

static fl_socket *socket_of(const fl_service *service, bool outside)
{
    return outside ? service->outer_socket : service->socket;
}

/* The sockets take turns, so that a flood on one cannot shut out the other. */
static bool receive(fl_service *service, fl_packet *packet)
{
    for (int i = 0; i < 2; i++) {
        service->outer_was_last = !service->outer_was_last;
        fl_socket *socket = socket_of(service, service->outer_was_last);
        if (socket && fl_socket_receive(socket, packet))
            return true;
    }
    return false;
}

static bool is_same_viewer(const fl_asker *a, const fl_asker *b)
{
    return a->outside == b->outside && fl_peer_equal(&a->peer, &b->peer);
}

static void answer(fl_service *service, const fl_asker *asker, const char *refusal, fl_note *done)
{
    service->host.refresh(service->host.context);
    fl_reply reply = FADELINK__CONTROL_REPLY__INIT;
    reply.id = asker->id;
    reply.refusal = (char *)refusal;
    reply.done = done;
    reply.state = fl_board_answer(service->host.board, &asker->query);

    fl_packet packet;
    fl_packet_init(&packet);
    packet.peer = asker->peer;
    fl_packet_set_head(&packet, &reply.base);
    fl_socket_send(socket_of(service, asker->outside), &packet);
    fl_packet_free(&packet);
}

void fl_service_acknowledge(fl_service *service, const fl_asker *asker, double time_s,
                            const char *what)
{
    fl_note done = FADELINK__NOTE__INIT;
    done.time_s = time_s;
    done.source = "control";
    done.event = "action";
    done.detail = (char *)what;
    fl_board_add_note(service->host.board, &done, FL_NOTE_ACTION);
    answer(service, asker, "", fl_board_state(service->host.board)->last_action);
}

void fl_service_refuse(fl_service *service, const fl_asker *asker, const char *why)
{
    answer(service, asker, why, NULL);
}

static void remember(fl_service *service, const fl_asker *asker)
{
    size_t place = 0;
    while (place < service->asker_count && place + 1 < REMEMBERED_ASKERS &&
           !is_same_viewer(&service->askers[place], asker))
        place++;
    service->asker_count += place == service->asker_count;
    for (; place > 0; place--)
        service->askers[place] = service->askers[place - 1];
    service->askers[0] = *asker;
    service->askers[0].id = 0;
}

bool fl_service_take(fl_service *service, const fl_request **action, fl_asker *asker)
{
    fl_packet packet;
    fl_packet_init(&packet);
    const bool arrived = receive(service, &packet);
    fl_unpacked_free(service->request);
    const fl_request *request = service->request =
        arrived ? fl_packet_unpack_head(&packet, &fadelink__control_request__descriptor) : NULL;
    *asker = (fl_asker){
        .peer = packet.peer, .outside = service->outer_was_last, .id = request ? request->id : 0};
    fl_packet_free(&packet);
    *action = NULL;
    if (!arrived)
        return false;

    if (request && request->query)
        asker->query = *request->query;
    remember(service, asker);
    /* An action from a later version would otherwise pass for a question, and seem to succeed. */
    if (!request || request->base.n_unknown_fields)
        fl_service_refuse(service, asker, "fadelink " FL_VERSION " does not know this request");
    else if (request->action_case == FL_NO_ACTION)
        answer(service, asker, "", NULL);
    else
        *action = request;
    return true;
}

void fl_service_close(fl_service *service)
{
    if (!service)
        return;
    const fl_request *action;
    fl_asker asker;
    for (int i = 0; i < REMEMBERED_ASKERS && fl_service_take(service, &action, &asker); i++)
        if (action)
            fl_service_refuse(service, &asker, "the run has ended");
    for (size_t i = 0; i < service->asker_count; i++)
        answer(service, &service->askers[i], "", NULL);
    fl_socket_close(service->socket);
    fl_socket_close(service->outer_socket);
    fl_unpacked_free(service->request);
    free(service);
}
