#include "nodes/wire/transport/endpoint.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    SCHEME_BYTES = sizeof "ipc://" - 1,
    MAX_PATH_BYTES = sizeof((struct sockaddr_un){0}).sun_path - 1,
};

static bool parse_ipc(fl_endpoint *endpoint, const char *text, fl_error *error)
{
    /* "@" would be an abstract socket, which any user can reach; "*" a path of ZeroMQ's choice. */
    const char *path = text + SCHEME_BYTES;
    if (!*path || *path == '@' || *path == '*' || strlen(path) > MAX_PATH_BYTES)
        return fl_fail(error, FL_BAD_INPUT, "'%s' must name a file, in at most %d bytes", text,
                       MAX_PATH_BYTES);
    endpoint->transport = FL_TRANSPORT_IPC;
    snprintf(endpoint->text, sizeof endpoint->text, "%s", text);
    return true;
}

static bool is_port(const char *text, fl_endpoint_use use)
{
    if (use == FL_TO_LISTEN && strcmp(text, "*") == 0)
        return true;
    char *end;
    const unsigned long port = strtoul(text, &end, 10);
    return isdigit((unsigned char)*text) && !*end && end - text <= 5 && port >= 1 && port <= 65535;
}

static bool parse_tcp(fl_endpoint *endpoint, const char *text, fl_endpoint_use use, fl_error *error)
{
    const char *address = text + SCHEME_BYTES;
    const char *colon = strrchr(address, ':');
    if (!colon || !is_port(colon + 1, use))
        return fl_fail(error, FL_BAD_INPUT, "'%s' needs a port, as in tcp://127.0.0.1:5600", text);
    if (colon == address || strlen(text) >= sizeof endpoint->text)
        return fl_fail(error, FL_BAD_INPUT, "'%s' must name a host, in under %zu bytes in all",
                       text, sizeof endpoint->text);
    endpoint->transport = FL_TRANSPORT_TCP;
    if (strncmp(address, "localhost:", (size_t)(colon + 1 - address)) == 0)
        snprintf(endpoint->text, sizeof endpoint->text, "tcp://127.0.0.1%s", colon);
    else
        snprintf(endpoint->text, sizeof endpoint->text, "%s", text);
    return true;
}

bool fl_endpoint_parse_anywhere(fl_endpoint *endpoint, const char *text, fl_endpoint_use use,
                                fl_error *error)
{
    if (strncmp(text, "ipc://", SCHEME_BYTES) == 0)
        return parse_ipc(endpoint, text, error);
    if (strncmp(text, "tcp://", SCHEME_BYTES) == 0)
        return parse_tcp(endpoint, text, use, error);
    return fl_fail(error, FL_BAD_INPUT,
                   "'%s' is not an endpoint; write tcp://127.0.0.1:PORT or ipc://PATH", text);
}

bool fl_endpoint_is_local(const fl_endpoint *endpoint)
{
    if (endpoint->transport == FL_TRANSPORT_IPC)
        return true;
    const char *address = endpoint->text + SCHEME_BYTES;
    char host[INET_ADDRSTRLEN + 1];
    snprintf(host, sizeof host, "%.*s", (int)(strrchr(address, ':') - address), address);
    uint8_t octets[4];
    return inet_pton(AF_INET, host, octets) == 1 && octets[0] == 127;
}

bool fl_endpoint_parse(fl_endpoint *endpoint, const char *text, fl_endpoint_use use,
                       fl_error *error)
{
    return fl_endpoint_parse_anywhere(endpoint, text, use, error) &&
           (fl_endpoint_is_local(endpoint) ||
            fl_fail(error, FL_BAD_INPUT,
                    "'%s' is not an IPv4 loopback address, and the link has no authentication; "
                    "use tcp://127.0.0.1:PORT or ipc://PATH",
                    text));
}

const char *fl_endpoint_path(const fl_endpoint *endpoint)
{
    return endpoint->transport == FL_TRANSPORT_IPC ? endpoint->text + SCHEME_BYTES : NULL;
}

static bool is_deserted(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, path, strnlen(path, MAX_PATH_BYTES));
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return false;
    const bool refused =
        connect(probe, (struct sockaddr *)&address, sizeof address) != 0 && errno == ECONNREFUSED;
    close(probe);
    return refused;
}

bool fl_endpoint_check_vacant(const fl_endpoint *endpoint, fl_error *error)
{
    const char *path = fl_endpoint_path(endpoint);
    struct stat status;
    if (!path || lstat(path, &status) != 0)
        return true;
    if (S_ISSOCK(status.st_mode) && is_deserted(path))
        return true;
    return fl_fail(error, FL_BAD_INPUT, "cannot listen on %s: %s", endpoint->text,
                   S_ISSOCK(status.st_mode) ? "it is already in use" : "a file is in the way");
}
