#include "tools/payload/port.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "nodes/base/memory.h"

/* The kernel holds this much, or as much as it allows, while the launcher is busy. */
static const int buffer_bytes = 1 << 21;

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} address;

static bool parse(address *parsed, const char *option, const char *text, int least_port,
                  fl_error *error)
{
    const char *colon = strrchr(text, ':'), *digits = colon ? colon + 1 : text;
    const bool bracketed = colon && text[0] == '[' && colon[-1] == ']';
    char *host = colon ? fl_format("%.*s", (int)(colon - text) - 2 * bracketed, text + bracketed)
                       : fl_copy_string("localhost");
    const char *numeric = strcmp(host, "localhost") == 0 ? "127.0.0.1" : host;
    const long port =
        *digits && !digits[strspn(digits, "0123456789")] ? strtol(digits, NULL, 10) : -1;
    const bool valid = port >= least_port && port <= UINT16_MAX &&
                       (bracketed ? uv_ip6_addr(numeric, (int)port, &parsed->v6)
                                  : uv_ip4_addr(numeric, (int)port, &parsed->v4)) == 0;
    free(host);
    return valid || fl_fail(error, FL_BAD_INPUT,
                            "--%s takes a port on loopback or a numeric address with its port, "
                            "such as 5000, 127.0.0.1:5000 or [::1]:5000, not '%s'",
                            option, text);
}

/* The port lies at the same place in both families. */
static void name_port(fl_port *port, const address *where)
{
    char host[INET6_ADDRSTRLEN] = "";
    uv_ip_name(&where->any, host, sizeof host);
    const bool v6 = where->any.sa_family == AF_INET6;
    snprintf(port->name, sizeof port->name, "%s%s%s:%d", v6 ? "[" : "", host, v6 ? "]" : "",
             ntohs(where->v4.sin_port));
}

static bool open_socket(fl_port *port, address *where, fl_error *error)
{
    socklen_t size = where->any.sa_family == AF_INET6 ? sizeof where->v6 : sizeof where->v4;
    name_port(port, where);
    port->descriptor = socket(where->any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (port->descriptor < 0 || (port->listens ? bind(port->descriptor, &where->any, size)
                                               : connect(port->descriptor, &where->any, size)) != 0)
        return fl_fail(error, FL_BAD_INPUT, "cannot %s UDP %s: %s",
                       port->listens ? "listen on" : "send to", port->name, strerror(errno));
    setsockopt(port->descriptor, SOL_SOCKET, SO_RCVBUF, &buffer_bytes, sizeof buffer_bytes);
    if (port->listens && getsockname(port->descriptor, &where->any, &size) == 0)
        name_port(port, where);
    return true;
}

/* If the target is an address of this host on which the port is taken, it is taken by us. */
static bool is_own(const fl_port *near, const address *listening, const address *target)
{
    if (listening->v4.sin_port != target->v4.sin_port)
        return false;
    fl_port probe = {.listens = true};
    name_port(&probe, target);
    const bool on_every_address = listening->any.sa_family == AF_INET6
                                      ? IN6_IS_ADDR_UNSPECIFIED(&listening->v6.sin6_addr)
                                      : listening->v4.sin_addr.s_addr == INADDR_ANY;
    if (!on_every_address)
        return strcmp(probe.name, near->name) == 0;
    const int descriptor = socket(target->any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const bool taken = bind(descriptor, &target->any, sizeof *target) != 0 && errno == EADDRINUSE;
    close(descriptor);
    return taken;
}

static bool check_reach(const address *listening, const char *text, bool insecure, fl_error *error)
{
    const bool loopback = listening->any.sa_family == AF_INET6
                              ? IN6_IS_ADDR_LOOPBACK(&listening->v6.sin6_addr)
                              : ntohl(listening->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    return loopback || insecure ||
           fl_fail(error, FL_BAD_INPUT,
                   "--udp-listen %s is beyond loopback, where anyone who can reach it could send "
                   "over the link and take the replies; give a bare port, or add --insecure",
                   text);
}

bool fl_udp_open(fl_port *near, fl_port *far, const char *listen, const char *to, bool insecure,
                 fl_error *error)
{
    address listening = {0}, target = {0};
    near->listens = true;
    if (!parse(&listening, "udp-listen", listen, 0, error) ||
        !parse(&target, "udp-to", to, 1, error) ||
        !check_reach(&listening, listen, insecure, error) || !open_socket(near, &listening, error))
        return false;
    if (is_own(near, &listening, &target))
        return fl_fail(error, FL_BAD_INPUT,
                       "--udp-to %s is where --udp-listen listens, so datagrams would go round for "
                       "ever; name another port",
                       to);
    return open_socket(far, &target, error);
}
