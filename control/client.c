#include "control/client.h"

#include <unistd.h>

#include "nodes/modem/mode.h"
#include "nodes/wire/protocol.h"

static const fl_socket_kind client_kind = {ZMQ_DEALER, .max_part_bytes = 1 << 20};
static const unsigned patience_s = 10;
static const uint64_t recheck_ns = 100 * FL_MILLISECOND_NS;

bool fl_client_open(fl_client *client, const fl_address *address, const fl_access *access,
                    fl_error *error)
{
    *client = (fl_client){.address = *address, .loop = fl_loop_create(error)};
    const fl_socket_kind kind = fl_socket_kind_with(&client_kind, access);
    if (client->loop)
        client->socket = fl_socket_connect(client->loop, &kind, &address->endpoint, error);
    return client->socket != NULL;
}

void fl_client_close(fl_client *client)
{
    fl_unpacked_free(client->reply);
    fl_socket_close(client->socket);
    fl_loop_destroy(client->loop);
}

fl_request fl_request_for(Fadelink__ControlRequest__ActionCase action, const char *text)
{
    static const Fadelink__Empty empty = FADELINK__EMPTY__INIT;
    fl_request request = FADELINK__CONTROL_REQUEST__INIT;
    request.action_case = action;
    if (text)
        request.set = (char *)text;
    else
        request.pause = (Fadelink__Empty *)&empty;
    return request;
}

void fl_client_send(fl_client *client, fl_request request, fl_query query)
{
    query.base = (ProtobufCMessage)PROTOBUF_C_MESSAGE_INIT(&fadelink__query__descriptor);
    request.query = &query;
    request.id = ++client->asked;
    fl_packet packet;
    fl_packet_init(&packet);
    fl_packet_set_head(&packet, &request.base);
    fl_socket_send(client->socket, &packet);
    fl_packet_free(&packet);
    client->asked_ns = fl_now_ns();
    client->waiting = true;
}

static bool modes_exist(const fl_state *state)
{
    bool exist = !state->latest ||
                 (state->latest->mode <= FL_MODES && state->latest->decoded_mode <= FL_MODES);
    for (size_t i = 0; i < state->n_columns; i++)
        exist &= (state->columns[i]->mode || state->channel_alone) &&
                 state->columns[i]->mode <= FL_MODES;
    for (size_t i = 0; i < state->n_rungs; i++)
        exist &= state->rungs[i]->mode && state->rungs[i]->mode <= FL_MODES;
    return exist;
}

static bool is_well_formed(const fl_reply *reply)
{
    const fl_state *state = reply ? reply->state : NULL;
    return state && state->total && state->recent && state->symbol_rate_bd > 0 &&
           state->frame_symbols && state->frames_per_column &&
           (unsigned)state->phase <= FL_PHASE(BROKEN) && modes_exist(state);
}

static void make_note_printable(fl_note *note)
{
    if (!note)
        return;
    fl_make_printable(note->source);
    fl_make_printable(note->event);
    fl_make_printable(note->detail);
    fl_make_printable(note->reason);
}

static void make_printable(fl_reply *reply)
{
    fl_state *state = reply->state;
    fl_make_printable(reply->refusal);
    fl_make_printable(state->name);
    fl_make_printable(state->failure);
    make_note_printable(reply->done);
    make_note_printable(state->last_action);
    make_note_printable(state->last_message);
    for (size_t i = 0; i < state->n_notes; i++)
        make_note_printable(state->notes[i]);
    for (size_t i = 0; i < state->n_settings; i++) {
        fl_make_printable(state->settings[i]->path);
        fl_make_printable(state->settings[i]->text);
    }
}

static bool take_reply(fl_client *client, fl_packet *packet, fl_error *error)
{
    fl_reply *reply = fl_packet_unpack_head(packet, &fadelink__control_reply__descriptor);
    if (!is_well_formed(reply)) {
        fl_unpacked_free(reply);
        return fl_fail(error, FL_RUN_BROKE,
                       "'%s' does not answer as a fadelink " FL_VERSION " link",
                       client->address.name);
    }
    make_printable(reply);
    fl_unpacked_free(client->reply);
    client->reply = reply;
    client->waiting = client->waiting && reply->id != client->asked;
    return true;
}

/* A link that ends before the connection is made drops none, but its socket's file goes. */
static bool has_gone(fl_client *client)
{
    const fl_connection connection = fl_socket_connection(client->socket);
    const char *path = fl_endpoint_path(&client->address.endpoint);
    return connection == FL_DROPPED ||
           (connection == FL_CONNECTING && path && access(path, F_OK) != 0);
}

bool fl_client_receive(fl_client *client, bool *arrived, fl_error *error)
{
    /* The link's last reply may lie just ahead of the news that it has gone. */
    const bool gone = has_gone(client);
    if (gone)
        fl_loop_wait(client->loop, 0);
    fl_packet packet;
    fl_packet_init(&packet);
    *arrived = fl_socket_receive(client->socket, &packet);
    const bool taken = !*arrived || take_reply(client, &packet, error);
    fl_packet_free(&packet);
    if (!taken || !fl_loop_check_signals(client->loop, error) ||
        !fl_socket_check_admitted(client->socket, error))
        return false;
    return *arrived || !gone ||
           fl_fail(error, FL_RUN_BROKE, "the link '%s' has gone", client->address.name);
}

bool fl_client_ask(fl_client *client, fl_request request, fl_query query, fl_error *error)
{
    fl_client_send(client, request, query);
    /* Silence is counted in waits, so time that this process spends stopped is not held against
     * the link. */
    for (uint64_t waits = 0; waits < patience_s * FL_SECOND_NS / recheck_ns;) {
        bool arrived;
        if (!fl_client_receive(client, &arrived, error))
            return false;
        if (arrived && (!client->waiting || fl_is_over(client->reply->state)))
            return true;
        const uint64_t deadline_ns = fl_now_ns() + recheck_ns;
        if (!arrived)
            fl_loop_wait(client->loop, deadline_ns);
        waits += fl_now_ns() >= deadline_ns;
    }
    return fl_fail(error, FL_RUN_BROKE, "the link '%s' has not answered for %u s; is it suspended?",
                   client->address.name, patience_s);
}
