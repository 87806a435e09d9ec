#include "nodes/wire/transport/gate.h"

#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <zmq.h>

#include "nodes/base/memory.h"

struct fl_gate {
    void *zmq;
    fl_allowed_keys allowed;
};

/* The parts of a request, in order. */
enum {
    VERSION,
    REQUEST_ID,
    DOMAIN,
    ADDRESS,
    IDENTITY,
    MECHANISM,
    CLIENT_KEY,
    PARTS,
};

/* The size is the whole part's, of which only the first bytes are kept. */
typedef struct {
    uint8_t bytes[FL_CURVE_KEY_BYTES];
    size_t size;
} part;

fl_gate *fl_gate_open(fl_loop *loop, fl_error *error)
{
    fl_gate *gate = fl_alloc(1, sizeof *gate);
    gate->zmq = zmq_socket(fl_loop_zmq(loop), ZMQ_REP);
    if (gate->zmq && zmq_setsockopt(gate->zmq, ZMQ_LINGER, &(int){0}, sizeof(int)) == 0 &&
        zmq_bind(gate->zmq, "inproc://zeromq.zap.01") == 0)
        return gate;
    fl_fail(error, FL_RUN_BROKE, "cannot check keys: %s", zmq_strerror(zmq_errno()));
    fl_gate_discard(gate);
    return NULL;
}

void fl_gate_discard(fl_gate *gate)
{
    if (!gate)
        return;
    /* The loop's end waits for the socket, so closing it is the last thing to do. */
    void *zmq = gate->zmq;
    free(gate);
    zmq_close(zmq);
}

static bool receive_request(fl_gate *gate, part *request)
{
    for (int i = 0, more = 1; more; i++) {
        part next = {0};
        const int size = zmq_recv(gate->zmq, next.bytes, sizeof next.bytes, 0);
        if (size < 0 || zmq_getsockopt(gate->zmq, ZMQ_RCVMORE, &more, &(size_t){sizeof more}) != 0)
            return false;
        next.size = (size_t)size;
        if (i < PARTS)
            request[i] = next;
    }
    return true;
}

static bool is_allowed(const fl_gate *gate, const part *key)
{
    for (size_t i = 0; key->size == sizeof key->bytes && i < gate->allowed.count; i++)
        if (memcmp(gate->allowed.keys[i].bytes, key->bytes, sizeof key->bytes) == 0)
            return true;
    return false;
}

/* A reply is the version, the request's id, a status, and a text, a user and metadata that may all
 * be empty. libzmq's id is always "1". */
static void reply(fl_gate *gate, bool admitted)
{
    const char *const parts[] = {"1.0", "1", admitted ? "200" : "400", "", "", ""};
    for (size_t i = 0; i < FL_COUNT(parts); i++)
        zmq_send(gate->zmq, parts[i], strlen(parts[i]), i + 1 < FL_COUNT(parts) ? ZMQ_SNDMORE : 0);
}

/* Only the loop's end may stop it, since without a gate ZeroMQ would admit everyone. */
static void *keep(void *context)
{
    fl_gate *gate = context;
    for (;;) {
        part request[PARTS] = {0};
        if (receive_request(gate, request))
            reply(gate, is_allowed(gate, &request[CLIENT_KEY]));
        else if (zmq_errno() == ETERM)
            break;
    }
    fl_gate_discard(gate);
    return NULL;
}

bool fl_gate_start(fl_gate *gate, const fl_allowed_keys *allowed, fl_error *error)
{
    gate->allowed = *allowed;
    /* The thread inherits this mask, which leaves signals to the loop. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    const int status = pthread_create(&thread, NULL, keep, gate);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (status != 0) {
        fl_gate_discard(gate);
        return fl_fail(error, FL_RUN_BROKE, "cannot check keys: %s", strerror(status));
    }
    pthread_detach(thread);
    return true;
}
