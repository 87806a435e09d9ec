/* Decides which keys may connect to a process's keyed sockets. CURVE alone admits anyone who knows
 * the server's public key, so a process opens its one gate before any such socket listens.
 * This is ZeroMQ's authentication protocol, ZAP (rfc.zeromq.org/spec/27). */
#pragma once

#include "nodes/wire/transport/access.h"
#include "nodes/wire/transport/loop.h"

typedef struct fl_gate fl_gate;

/* Whoever connects is kept waiting until the gate starts. */
fl_gate *fl_gate_open(fl_loop *loop, fl_error *error);

/* From now on it admits these keys and refuses all others. The caller gives the gate up, even on
 * failure: it answers from a thread of its own, and goes when the loop does. */
bool fl_gate_start(fl_gate *gate, const fl_allowed_keys *allowed, fl_error *error);

/* For a gate that never started, after the sockets that it guards are closed. Takes NULL too. */
void fl_gate_discard(fl_gate *gate);
