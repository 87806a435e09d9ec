#include "nodes/wire/transport/route.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

bool fl_endpoint_facing(const fl_endpoint *remote, fl_endpoint *own, fl_error *error)
{
    const char *address = remote->text + strlen("tcp://"), *colon = strrchr(address, ':');
    char host[sizeof remote->text];
    snprintf(host, sizeof host, "%.*s", (int)(colon - address), address);
    struct addrinfo *found;
    const struct addrinfo wanted = {.ai_family = AF_INET, .ai_socktype = SOCK_DGRAM};
    const int status = getaddrinfo(host, colon + 1, &wanted, &found);
    if (status != 0)
        return fl_fail(error, FL_BAD_INPUT, "cannot find an IPv4 address for '%s': %s", host,
                       gai_strerror(status));

    /* Connecting a datagram socket only has the kernel choose a route. */
    struct sockaddr_in near = {0};
    const int probe = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const bool routed =
        probe >= 0 && connect(probe, found->ai_addr, found->ai_addrlen) == 0 &&
        getsockname(probe, (struct sockaddr *)&near, &(socklen_t){sizeof near}) == 0;
    if (!routed)
        fl_fail(error, FL_BAD_INPUT, "cannot reach '%s': %s", host, strerror(errno));
    if (probe >= 0)
        close(probe);
    freeaddrinfo(found);

    char digits[INET_ADDRSTRLEN];
    own->transport = FL_TRANSPORT_TCP;
    snprintf(own->text, sizeof own->text, "tcp://%s:*",
             inet_ntop(AF_INET, &near.sin_addr, digits, sizeof digits));
    return routed;
}
