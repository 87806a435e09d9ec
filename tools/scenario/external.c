#include "tools/scenario/external.h"

#include <errno.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/wire/transport/endpoint.h"
#include "tools/scenario/text.h"

#define KEY(name) "transmitter.external." name

static void replace(char **text, char *by)
{
    free(*text);
    *text = by;
}

/* NULL, with errno set, if there is no such folder. */
static char *absolute_folder(const fl_loader *loader, const char *name)
{
    char *path = fl_path_beside(loader->path, name);
    char *absolute = realpath(path, NULL);
    free(path);
    return absolute;
}

static bool check_command(const fl_loader *loader, Fadelink__External *external, fl_error *error)
{
    char *folder = absolute_folder(loader, external->folder);
    if (!folder)
        return fl_yaml_fail(fl_form_place(&loader->form, KEY("folder")), error,
                            KEY("folder") ": cannot find '%s': %s", external->folder,
                            strerror(errno));
    replace(&external->folder, folder);
    return true;
}

static bool check_endpoint(const fl_loader *loader, Fadelink__External *external, fl_error *error)
{
    fl_endpoint endpoint;
    bool valid = fl_endpoint_parse(&endpoint, external->endpoint, FL_TO_CONNECT, error);
    const char *file = valid ? fl_endpoint_path(&endpoint) : NULL;
    char *folder = file && file[0] != '/' ? absolute_folder(loader, ".") : NULL;
    if (folder) {
        char *text = fl_alloc(sizeof "ipc:///" + strlen(folder) + strlen(file), 1);
        stpcpy(stpcpy(stpcpy(stpcpy(text, "ipc://"), folder), "/"), file);
        replace(&external->endpoint, text);
        valid = fl_endpoint_parse(&endpoint, text, FL_TO_CONNECT, error);
        free(folder);
    }
    if (valid)
        return true;
    fl_fail_at(error, KEY("endpoint") ": ");
    return fl_yaml_blame(fl_form_place(&loader->form, KEY("endpoint")), error);
}

bool fl_check_external(fl_loader *loader, fl_error *error)
{
    const fl_form *form = &loader->form;
    const Fadelink__Transmitter *settings = loader->scenario->transmitter;
    Fadelink__External *external = settings->external;
    const bool has_command = external->n_command > 0, has_endpoint = external->endpoint[0] != '\0';
    if (has_command && has_endpoint)
        return fl_yaml_fail(fl_form_place(form, KEY("endpoint")), error,
                            "transmitter.external takes a command or an endpoint, not both; "
                            "--set 'transmitter.external.command=[]' drops the command");
    if (!has_command && !has_endpoint)
        return settings->adapt != FL_ADAPT(EXTERNAL) ||
               fl_yaml_fail(fl_form_place(form, "transmitter.adapt"), error,
                            "'adapt: external' needs transmitter.external.command, to start a "
                            "controller, or transmitter.external.endpoint, to find one");
    if (!fl_form_given(form, "transmitter.adapt"))
        fl_yaml_warn(loader->warnings,
                     fl_form_place(form, has_command ? KEY("command") : KEY("endpoint")),
                     "this controller is not asked without 'adapt: external'");
    return has_command ? check_command(loader, external, error)
                       : check_endpoint(loader, external, error);
}
