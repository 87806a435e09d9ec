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
    fl_socket *socket;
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
    fl_socket_send(service->socket, &packet);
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
           !fl_peer_equal(&service->askers[place].peer, &asker->peer))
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
    const bool arrived = fl_socket_receive(service->socket, &packet);
    fl_unpacked_free(service->request);
    const fl_request *request = service->request =
        arrived ? fl_packet_unpack_head(&packet, &fadelink__control_request__descriptor) : NULL;
    *asker = (fl_asker){.peer = packet.peer, .id = request ? request->id : 0};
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
    fl_unpacked_free(service->request);
    free(service);
}
