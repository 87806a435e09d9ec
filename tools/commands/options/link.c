#include "tools/commands/options/link.h"

#include "tools/score/value.h"

bool fl_attach(const fl_arguments *arguments, const char *name, fl_client *client, fl_error *error)
{
    const char *endpoint = fl_option_text(arguments, "connect");
    name = name ? name : fl_option_text(arguments, "name");
    *client = (fl_client){0};
    if (name && endpoint)
        return fl_fail(error, FL_BAD_INPUT, "give a name or --connect, not both");

    fl_access access;
    if (!fl_client_access_from_arguments(arguments, &access, error))
        return false;
    if (access.keyed && !endpoint)
        return fl_fail(error, FL_BAD_INPUT, "--key needs --connect ENDPOINT");

    fl_address address;
    if (endpoint)
        snprintf(address.name, sizeof address.name, "%.*s", FL_MAX_NAME_BYTES, endpoint);
    const bool found =
        endpoint
            ? fl_access_parse_endpoint(&access, &address.endpoint, endpoint, FL_TO_CONNECT, error)
            : fl_directory_find(name ? fl_plain_phrase(name).text : NULL, &address, error);
    return found && fl_client_open(client, &address, &access, error);
}
