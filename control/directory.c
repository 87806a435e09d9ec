#include "control/directory.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "nodes/base/memory.h"

enum {
    MAX_NAMESAKES = 1000,

    /* Whoever clears abandoned folders holds a lock for a moment, so one refusal proves nothing. */
    EXACT_ATTEMPTS = 50,
    ATTEMPT_MS = 2,
};

static fl_endpoint endpoint_in(const char *folder)
{
    fl_endpoint endpoint = {.transport = FL_TRANSPORT_IPC};
    snprintf(endpoint.text, sizeof endpoint.text, "ipc://%s/control", folder);
    return endpoint;
}

fl_socket_folder *fl_directory_claim(const char *name, bool exact, fl_address *address,
                                     fl_error *error)
{
    for (unsigned attempt = 1; attempt <= (exact ? EXACT_ATTEMPTS : MAX_NAMESAKES); attempt++) {
        if (exact || attempt == 1)
            snprintf(address->name, sizeof address->name, "%s", name);
        else
            snprintf(address->name, sizeof address->name, "%s-%u", name, attempt);
        fl_socket_folder *folder = fl_socket_folder_claim(address->name, error);
        if (folder)
            address->endpoint = endpoint_in(fl_socket_folder_path(folder));
        if (folder || error->status != FL_BAD_INPUT)
            return folder;
        if (exact)
            uv_sleep(ATTEMPT_MS);
    }
    fl_fail(error, FL_BAD_INPUT, "a link named '%s' is already running; choose another --name",
            name);
    return NULL;
}

typedef struct {
    fl_address *links;
    size_t count;
} listing;

/* A link that has yet to open its socket is not running. */
static void add_link(void *context, const char *folder, const char *name)
{
    listing *found = context;
    fl_address link = {.endpoint = endpoint_in(folder)};
    if (access(fl_endpoint_path(&link.endpoint), F_OK) != 0)
        return;
    snprintf(link.name, sizeof link.name, "%s", name);
    found->links = fl_grow(found->links, found->count, sizeof link);
    found->links[found->count++] = link;
}

static int by_name(const void *left, const void *right)
{
    const fl_address *a = left, *b = right;
    return strcmp(a->name, b->name);
}

fl_address *fl_directory_list(size_t *count)
{
    listing found = {0};
    fl_visit_claimed_folders(add_link, &found);
    if (found.count)
        qsort(found.links, found.count, sizeof *found.links, by_name);
    *count = found.count;
    return found.links;
}

static bool fail_to_find(const char *name, const fl_address *links, size_t count, fl_error *error)
{
    char names[800] = "";
    for (size_t i = 0, used = 0; i < count && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "\n  %s", links[i].name);
    if (!count)
        return fl_fail(error, FL_BAD_INPUT,
                       "no link is running; start one with 'fadelink run SCENARIO --speed 1'");
    if (name)
        return fl_fail(error, FL_BAD_INPUT, "no link is named '%s'; these are running:%s", name,
                       names);
    return fl_fail(error, FL_BAD_INPUT, "%zu links are running; name one of them:%s", count, names);
}

bool fl_directory_find(const char *name, fl_address *address, fl_error *error)
{
    size_t count;
    fl_address *links = fl_directory_list(&count);
    size_t match = 0;
    while (match < count && (name ? strcmp(links[match].name, name) != 0 : count > 1))
        match++;
    if (match < count)
        *address = links[match];
    else
        fail_to_find(name, links, count, error);
    free(links);
    return match < count;
}
