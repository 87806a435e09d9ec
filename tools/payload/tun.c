#include "tools/payload/port.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#define CLONE_DEVICE "/dev/net/tun"

static bool refuse(const char *name, int cause, fl_error *error)
{
    if (cause == EPERM)
        return fl_fail(error, FL_BAD_INPUT,
                       "the TUN device %s needs the privilege CAP_NET_ADMIN: run as root, or have "
                       "root make each device yours with 'ip tuntap add dev %s mode tun user "
                       "$USER'; --udp-listen needs no privilege",
                       name, name);
    return fl_fail(error, FL_BAD_INPUT, "cannot use '%s' as a TUN device: %s", name,
                   cause == EBUSY    ? "another program has it open"
                   : cause == EINVAL ? "the name is not valid, or belongs to another kind of device"
                                     : strerror(cause));
}

static bool open_device(fl_port *port, const char *name, size_t length, fl_error *error)
{
    port->descriptor = open(CLONE_DEVICE, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (port->descriptor < 0)
        return fl_fail(error, FL_BAD_INPUT,
                       "cannot open " CLONE_DEVICE ": %s; --tun needs to read and write it, and "
                       "the privilege CAP_NET_ADMIN (for a container: --device " CLONE_DEVICE
                       " --cap-add NET_ADMIN); --udp-listen needs neither",
                       strerror(errno));
    struct ifreq request = {.ifr_flags = IFF_TUN | IFF_NO_PI};
    memcpy(request.ifr_name, name, length);
    if (ioctl(port->descriptor, TUNSETIFF, &request) != 0)
        return refuse(request.ifr_name, errno, error);
    snprintf(port->name, sizeof port->name, "%s", request.ifr_name);
    return true;
}

bool fl_tun_open(fl_port *near, fl_port *far, const char *names, fl_error *error)
{
    const size_t near_length = strcspn(names, ",");
    const char *second = names + near_length + (names[near_length] == ',');
    const size_t far_length = strlen(second);
    if (!near_length || !far_length || near_length >= IFNAMSIZ || far_length >= IFNAMSIZ ||
        strchr(second, ',') || (near_length == far_length && !memcmp(names, second, far_length)))
        return fl_fail(error, FL_BAD_INPUT,
                       "--tun takes two different names of at most %d characters, such as "
                       "fl0,fl1, not '%s'",
                       IFNAMSIZ - 1, names);
    return open_device(near, names, near_length, error) &&
           open_device(far, second, far_length, error);
}
