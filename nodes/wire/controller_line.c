#include "nodes/wire/controller_line.h"

#include <math.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "nodes/base/units.h"
#include "nodes/wire/program.h"
#include "nodes/wire/transport/socket.h"
#include "nodes/wire/transport/socket_folder.h"

#define SLICE_NS (20 * FL_MILLISECOND_NS)

/* How long a program gets to exit. After a failure the launcher kills a node within a second, so
 * the reply to the end and the exit must both fit in that. */
#define EXIT_S 1.0
#define HURRIED_S 0.25

/* Unlike REQ, a DEALER can send the end while a question is unanswered. A REP socket wants an empty
 * part first, so a packet's head stays empty and the message is its body. */
static const fl_socket_kind socket_kind = {ZMQ_DEALER, 1 << 16, .receive_queue = 4};

struct fl_line {
    const Fadelink__External *settings;
    fl_wait_hook hook;
    fl_loop *loop;
    fl_socket_folder *folder;
    fl_program *program;
    fl_socket *socket;

    uint64_t run_id;
    fl_packet reply;
    unsigned unanswered;
    uint64_t attended_ns;
    bool called_off; /* by the hook or a signal, through no fault of the controller's */
};

static void release(fl_line *line)
{
    fl_program_end(line->program);
    fl_socket_close(line->socket);
    fl_socket_folder_destroy(line->folder);
    fl_packet_free(&line->reply);
    fl_loop_destroy(line->loop);
    free(line);
}

static bool start_program(fl_line *line, fl_endpoint *endpoint, fl_error *error)
{
    line->folder = fl_socket_folder_create(error);
    if (!line->folder)
        return false;
    endpoint->transport = FL_TRANSPORT_IPC;
    snprintf(endpoint->text, sizeof endpoint->text, "ipc://%s/control",
             fl_socket_folder_path(line->folder));
    line->program = fl_program_start(line->settings, endpoint->text, error);
    return line->program != NULL;
}

static bool find_controller(fl_line *line, fl_endpoint *endpoint, fl_error *error)
{
    if (line->settings->n_command)
        return start_program(line, endpoint, error);
    if (!fl_endpoint_parse(endpoint, line->settings->endpoint, FL_TO_CONNECT, error))
        return false;
    fprintf(stderr, "Waiting for the controller at %s\n", endpoint->text);
    return true;
}

fl_line *fl_line_open(const Fadelink__External *settings, fl_wait_hook hook, fl_error *error)
{
    fl_line *line = fl_alloc(1, sizeof *line);
    *line = (fl_line){settings, hook, fl_loop_create(error),
                      .run_id = fl_now_ns() ^ (uint64_t)getpid() << 40};
    fl_packet_init(&line->reply);
    fl_endpoint endpoint;
    if (line->loop && find_controller(line, &endpoint, error))
        line->socket = fl_socket_connect(line->loop, &socket_kind, &endpoint, error);
    if (line->socket)
        return line;
    release(line);
    return NULL;
}

/* Sleeps for at most a slice, and takes that from the time left. A sleep that lasts much longer
 * means that this process was suspended, which is not held against the controller. */
static bool doze(fl_line *line, double *left_s, fl_error *error)
{
    const uint64_t before_ns = fl_now_ns();
    fl_loop_wait(line->loop, before_ns + SLICE_NS);
    const uint64_t now_ns = fl_now_ns();
    *left_s -= fmin((double)(now_ns - before_ns), 5 * SLICE_NS) / FL_SECOND_NS;
    if (line->called_off || now_ns < line->attended_ns + SLICE_NS)
        return true;
    line->attended_ns = now_ns;
    line->called_off = !fl_loop_check_signals(line->loop, error) ||
                       (line->hook.call && !line->hook.call(line->hook.context, error));
    return !line->called_off;
}

/* Fails once the program has ended, saying how. */
static bool await_exit(fl_line *line, double left_s, fl_error *error)
{
    while (line->program && left_s > 0)
        if (!fl_program_check(line->program, error) || !doze(line, &left_s, error))
            return false;
    return true;
}

/* A dying program closes its socket first, and its exit status says more than that. */
static bool check_controller(fl_line *line, fl_error *error)
{
    if (fl_socket_connection(line->socket) != FL_DROPPED)
        return !line->program || fl_program_check(line->program, error);
    return await_exit(line, line->called_off ? HURRIED_S : EXIT_S, error) &&
           fl_fail(error, FL_RUN_BROKE,
                   "the connection to the controller dropped: it has gone, has no REP socket, or "
                   "sent more than %d bytes",
                   socket_kind.max_part_bytes);
}

static bool take_replies(fl_line *line)
{
    while (line->unanswered && fl_socket_receive(line->socket, &line->reply))
        line->unanswered--;
    return !line->unanswered;
}

static bool fail_silent(fl_line *line, const char *key, double limit_s, fl_error *error)
{
    const bool absent = fl_socket_connection(line->socket) == FL_CONNECTING;
    return fl_fail(error, FL_RUN_BROKE,
                   "the controller did not %s%s within %s (transmitter.external.%s)",
                   absent ? "listen at " : "answer",
                   !absent         ? ""
                   : line->program ? "$FADELINK_CONTROLLER"
                                   : fl_socket_endpoint(line->socket)->text,
                   fl_quantity_format(limit_s, FL_UNIT_SECONDS).text, key);
}

static void send_request(fl_line *line, Fadelink__Request *request)
{
    request->run_id = line->run_id;
    fl_packet packet;
    fl_packet_init(&packet);
    fadelink__request__pack(
        request, fl_part_allocate(&packet.body, fadelink__request__get_packed_size(request)));
    /* The queue has no limit, so only a dropped connection can refuse it, and that is seen next. */
    fl_socket_send(line->socket, &packet);
    fl_packet_free(&packet);
    line->unanswered++;
}

/* Sends the request and waits for its reply. The key is the one that sets the limit. */
static bool exchange(fl_line *line, Fadelink__Request *request, const char *key, double limit_s,
                     fl_error *error)
{
    send_request(line, request);
    for (double left_s = limit_s; !take_replies(line);) {
        fl_error loss;
        /* A controller that has gone may have replied first. */
        if (!check_controller(line, &loss))
            return (!line->called_off && take_replies(line)) ||
                   fl_fail(error, loss.status, "%s", loss.message);
        if (left_s <= 0)
            return fail_silent(line, key, limit_s, error);
        if (!doze(line, &left_s, error))
            return false;
    }
    return true;
}

bool fl_line_greet(fl_line *line, Fadelink__Greeting *greeting, fl_error *error)
{
    Fadelink__Request request = FADELINK__REQUEST__INIT;
    request.kind_case = FADELINK__REQUEST__KIND_GREETING;
    request.greeting = greeting;
    return exchange(line, &request, "start_timeout", line->settings->start_timeout_s, error);
}

Fadelink__Answer *fl_line_ask(fl_line *line, Fadelink__Question *question, fl_error *error)
{
    Fadelink__Request request = FADELINK__REQUEST__INIT;
    request.kind_case = FADELINK__REQUEST__KIND_QUESTION;
    request.question = question;
    if (!exchange(line, &request, "timeout", line->settings->timeout_s, error))
        return NULL;
    fl_packet *reply = &line->reply;
    Fadelink__Answer *answer =
        reply->overlong || zmq_msg_size(&reply->head)
            ? NULL
            : fl_unpack(&fadelink__answer__descriptor, zmq_msg_data(&reply->body),
                        zmq_msg_size(&reply->body));
    if (!answer)
        fl_fail(error, FL_RUN_BROKE, "the controller's reply is not one Answer message");
    return answer;
}

/* Every frame has been answered by now, so nothing that the controller does can fail the run. */
bool fl_line_close(fl_line *line, bool complete, fl_error *error)
{
    Fadelink__End end = FADELINK__END__INIT;
    end.early = complete ? "" : error->message;
    Fadelink__Request request = FADELINK__REQUEST__INIT;
    request.kind_case = FADELINK__REQUEST__KIND_END;
    request.end = &end;

    line->called_off = !complete;
    fl_error cause;
    if (exchange(line, &request, "timeout", complete ? line->settings->timeout_s : HURRIED_S,
                 &cause))
        await_exit(line, complete ? EXIT_S : HURRIED_S, &cause);
    const bool good = !line->called_off;
    if (complete && !good)
        *error = cause;
    release(line);
    return good;
}
