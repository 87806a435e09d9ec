/* The user's running links, by name. Each has a private folder that holds its name and its control
 * socket, and the lock on that folder is what makes the name its own. */
#pragma once

#include <stddef.h>

#include "nodes/wire/transport/endpoint.h"
#include "nodes/wire/transport/socket_folder.h"

enum {
    FL_MAX_NAME_BYTES = 64
};

typedef struct {
    char name[FL_MAX_NAME_BYTES + sizeof "-1000"];
    fl_endpoint endpoint;
} fl_address;

/* Takes a name until the folder is destroyed. If the name is in use, an exact claim fails and any
 * other takes NAME-2, NAME-3 and so on. */
fl_socket_folder *fl_directory_claim(const char *name, bool exact, fl_address *address,
                                     fl_error *error);

/* In order of name. The caller frees the list. */
fl_address *fl_directory_list(size_t *count);

/* The link of that name or, for NULL, the only one. A failure lists those that there are. */
bool fl_directory_find(const char *name, fl_address *address, fl_error *error);
