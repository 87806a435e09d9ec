#include "tools/commands/options/access.h"

#include <stdlib.h>

/* The partner is the option that says whom to trust, without which a key protects nothing. */
static bool read_own_key(const fl_arguments *arguments, const char *partner, bool insecure,
                         fl_access *access, fl_error *error)
{
    const char *path = fl_option_text(arguments, "key");
    *access = (fl_access){.insecure = insecure};
    if (path && access->insecure)
        return fl_fail(error, FL_BAD_INPUT, "--key and --insecure cannot be used together");
    if ((path != NULL) != fl_option_given(arguments, partner))
        return fl_fail(error, FL_BAD_INPUT, "--key and --%s need each other", partner);
    return !path || fl_access_read_secret(access, path, error);
}

bool fl_client_access_from_arguments(const fl_arguments *arguments, fl_access *access,
                                     fl_error *error)
{
    const bool insecure = fl_option_given(arguments, "insecure");
    return read_own_key(arguments, "server-key", insecure, access, error) &&
           (!access->keyed ||
            fl_access_read_server(access, fl_option_text(arguments, "server-key"), error));
}

static bool read_allowed(const fl_arguments *arguments, fl_allowed_keys *allowed, fl_error *error)
{
    size_t count;
    const char **paths = fl_option_texts(arguments, "allow", &count);
    bool done = true;
    allowed->count = 0;
    for (size_t i = 0; done && i < count; i++)
        done = fl_allowed_keys_read(allowed, paths[i], error);
    free(paths);
    return done;
}

bool fl_launcher_access_from_arguments(const fl_arguments *arguments, fl_run_options *options,
                                       fl_entrances *entrances, fl_error *error)
{
    const char *listen = fl_option_text(arguments, "listen");
    const char *control = fl_option_text(arguments, "control");
    fl_access *access = &options->access;
    options->listen = listen ? &entrances->listen : NULL;
    options->control = control ? &entrances->control : NULL;
    options->allowed = &entrances->allowed;
    /* No key can guard a UDP port, so beside a key --insecure speaks of that port alone. */
    const bool insecure =
        fl_option_given(arguments, "insecure") &&
        !(fl_option_given(arguments, "key") && fl_option_given(arguments, "udp-listen"));
    if (!read_own_key(arguments, "allow", insecure, access, error) ||
        !read_allowed(arguments, &entrances->allowed, error))
        return false;
    if (listen &&
        !fl_access_parse_endpoint(access, &entrances->listen, listen, FL_TO_LISTEN, error))
        return false;
    if (listen && options->spawn && (access->keyed || !fl_endpoint_is_local(options->listen)))
        return fl_fail(error, FL_BAD_INPUT,
                       "--listen with keys, or beyond loopback, needs --no-spawn");
    if (access->keyed && !listen && !control)
        return fl_fail(error, FL_BAD_INPUT, "--key guards --listen or --control; give one of them");
    return !control ||
           fl_access_parse_endpoint(access, &entrances->control, control, FL_TO_LISTEN, error);
}
