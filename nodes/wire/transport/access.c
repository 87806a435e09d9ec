#include "nodes/wire/transport/access.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

#include "nodes/base/memory.h"

/* Files are in hexadecimal since ZeroMQ's own text form, Z85, may begin with a comment's "#". */
enum {
    HEX_DIGITS = 2 * FL_CURVE_KEY_BYTES,
    Z85_BYTES = FL_CURVE_KEY_BYTES * 5 / 4 + 1,
    MAX_LINE_BYTES = 1024,
};

bool fl_access_parse_endpoint(const fl_access *access, fl_endpoint *endpoint, const char *text,
                              fl_endpoint_use use, fl_error *error)
{
    return fl_endpoint_parse_anywhere(endpoint, text, use, error) &&
           (access->keyed || access->insecure || fl_endpoint_is_local(endpoint) ||
            fl_fail(error, FL_BAD_INPUT,
                    "'%s' is not an IPv4 loopback address, so it needs --key, with keys from "
                    "'fadelink keygen', or --insecure",
                    text));
}

bool fl_curve_key_take(fl_curve_key *key, const void *bytes, size_t size)
{
    if (size == sizeof key->bytes)
        memcpy(key->bytes, bytes, size);
    return size == sizeof key->bytes;
}

static bool write_key(const char *path, mode_t mode, const char *kind, const char *z85,
                      const char *remark, fl_error *error)
{
    fl_curve_key key;
    zmq_z85_decode(key.bytes, z85);
    char hex[HEX_DIGITS + 1];
    for (size_t i = 0; i < sizeof key.bytes; i++)
        snprintf(hex + 2 * i, 3, "%02x", key.bytes[i]);

    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (file < 0)
        return fl_fail(error, FL_BAD_INPUT, "cannot create '%s': %s", path,
                       errno == EEXIST ? "it exists, and keys are never replaced; use another name"
                                       : strerror(errno));
    const bool written = dprintf(file, "%s %s %s\n", kind, hex, remark) > 0;
    if (close(file) == 0 && written)
        return true;
    fl_fail(error, FL_RUN_BROKE, "cannot write '%s': %s", path, strerror(errno));
    unlink(path);
    return false;
}

bool fl_generate_keys(const char *name, fl_error *error)
{
    const char *slash = strrchr(name, '/');
    const char *remark = slash ? slash + 1 : name;
    if (!*remark || strchr(remark, '\n'))
        return fl_fail(error, FL_BAD_INPUT, "give the keys a name, such as 'launcher'");
    char public[Z85_BYTES], secret[Z85_BYTES];
    if (zmq_curve_keypair(public, secret) != 0)
        return fl_fail(error, FL_RUN_BROKE, "this ZeroMQ was built without CURVE");

    char *secret_path = fl_format("%s.key", name), *public_path = fl_format("%s.pub", name);
    const bool begun = write_key(secret_path, 0600, "secret", secret, remark, error);
    const bool done = begun && write_key(public_path, 0644, "public", public, remark, error);
    if (begun && !done)
        unlink(secret_path);
    free(secret_path);
    free(public_path);
    return done;
}

static bool parse_key(const char *line, const char *kind, fl_curve_key *key)
{
    const size_t length = strlen(kind);
    if (strncmp(line, kind, length) != 0 || line[length] != ' ')
        return false;
    const char *hex = line + length + 1;
    if (strspn(hex, "0123456789abcdefABCDEF") != HEX_DIGITS ||
        (hex[HEX_DIGITS] && !isspace((unsigned char)hex[HEX_DIGITS])))
        return false;
    for (size_t i = 0; i < sizeof key->bytes; i++)
        key->bytes[i] = (uint8_t)strtoul((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
    return true;
}

/* No message quotes a line, since it might hold a secret. */
static bool read_lines(FILE *file, const char *path, const char *kind, fl_allowed_keys *list,
                       size_t most, fl_error *error)
{
    const size_t first = list->count;
    char line[MAX_LINE_BYTES];
    for (unsigned number = 1; fgets(line, sizeof line, file); number++) {
        const char *text = line + strspn(line, " \t\r");
        if (*text == '#' || *text == '\n')
            continue;
        fl_curve_key key;
        if (!parse_key(text, kind, &key))
            return fl_fail(error, FL_BAD_INPUT,
                           "%s:%u: this is not a %s key; 'fadelink keygen NAME' writes the secret "
                           "one to NAME.key and the public one to NAME.pub",
                           path, number, kind);
        if (list->count == most)
            return fl_fail(error, FL_BAD_INPUT, "%s:%u: too many keys; the limit is %zu", path,
                           number, most);
        list->keys[list->count++] = key;
    }
    if (ferror(file))
        return fl_fail(error, FL_BAD_INPUT, "cannot read '%s': %s", path, strerror(errno));
    return list->count > first || fl_fail(error, FL_BAD_INPUT, "'%s' holds no key", path);
}

static bool read_keys(const char *path, const char *kind, fl_allowed_keys *list, size_t most,
                      fl_error *error)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return fl_fail(error, FL_BAD_INPUT, "cannot read '%s': %s", path, strerror(errno));
    const bool done = read_lines(file, path, kind, list, most, error);
    fclose(file);
    return done;
}

static bool read_one_key(const char *path, const char *kind, fl_curve_key *key, fl_error *error)
{
    fl_allowed_keys list = {0};
    const bool done = read_keys(path, kind, &list, 1, error);
    *key = list.keys[0];
    return done;
}

bool fl_access_read_secret(fl_access *access, const char *path, fl_error *error)
{
    if (!read_one_key(path, "secret", &access->secret, error))
        return false;
    struct stat status;
    if (stat(path, &status) == 0 && (status.st_mode & (S_IRWXG | S_IRWXO)))
        return fl_fail(error, FL_BAD_INPUT, "other users have access to '%s'; run chmod 600 on it",
                       path);
    char public[Z85_BYTES], secret[Z85_BYTES];
    zmq_z85_encode(secret, access->secret.bytes, sizeof access->secret.bytes);
    if (zmq_curve_public(public, secret) != 0)
        return fl_fail(error, FL_RUN_BROKE, "this ZeroMQ was built without CURVE");
    zmq_z85_decode(access->public.bytes, public);
    access->keyed = true;
    return true;
}

bool fl_access_read_server(fl_access *access, const char *path, fl_error *error)
{
    return read_one_key(path, "public", &access->server, error);
}

bool fl_allowed_keys_read(fl_allowed_keys *allowed, const char *path, fl_error *error)
{
    return read_keys(path, "public", allowed, FL_MAX_ALLOWED_KEYS, error);
}
