/* Who may reach a process over the network: CURVE keys, their files, and the rule that an endpoint
 * beyond loopback needs either keys or the user's word that it may be insecure.
 *
 * A line of a key file is "public" or "secret", a space, 64 hexadecimal digits and any remark. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "nodes/wire/transport/endpoint.h"

enum {
    FL_CURVE_KEY_BYTES = 32,
    FL_MAX_ALLOWED_KEYS = 256,
};

typedef struct {
    uint8_t bytes[FL_CURVE_KEY_BYTES];
} fl_curve_key;

typedef struct {
    fl_curve_key keys[FL_MAX_ALLOWED_KEYS];
    size_t count;
} fl_allowed_keys;

/* All zero, it keeps a process to its own host. */
typedef struct {
    bool keyed, insecure;
    fl_curve_key secret, public; /* this process's own */
    fl_curve_key server;         /* the public key of whoever it connects to */
} fl_access;

/* Parses an endpoint, and refuses one beyond loopback unless the access allows that. */
bool fl_access_parse_endpoint(const fl_access *access, fl_endpoint *endpoint, const char *text,
                              fl_endpoint_use use, fl_error *error);

/* Makes a key pair, as NAME.key and NAME.pub. It writes both or neither, and replaces nothing. */
bool fl_generate_keys(const char *name, fl_error *error);

/* Makes the access keyed. A file that other users can read is refused. */
bool fl_access_read_secret(fl_access *access, const char *path, fl_error *error);

bool fl_access_read_server(fl_access *access, const char *path, fl_error *error);

/* Adds the public keys in a file, of which there must be at least one. */
bool fl_allowed_keys_read(fl_allowed_keys *allowed, const char *path, fl_error *error);

/* Takes a key from a message, unless it has the wrong size. */
bool fl_curve_key_take(fl_curve_key *key, const void *bytes, size_t size);
