/* fadelink scenarios: the scenarios that run by name, each with the comment that it opens with. */
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/commands/command.h"
#include "tools/scenario/supplied.h"
#include "tools/score/out/files.h"

static void print_scenario(const char *folder, const char *name)
{
    char line[256];
    char *path = fl_format("%s/%s.yaml", folder, name);
    FILE *file = fopen(path, "re");
    const bool titled = file && fgets(line, sizeof line, file) && line[0] == '#';
    const char *title = titled ? line + strspn(line, "# ") : "";
    printf("%-22s %.*s\n", name, (int)strcspn(title, "\r\n"), title);
    if (file)
        fclose(file);
    free(path);
}

static bool scenarios(const fl_arguments *arguments, fl_error *error)
{
    char *folder = fl_supplied_folder();
    if (!folder)
        return fl_fail(error, FL_BAD_INPUT,
                       "the supplied scenarios are missing; install fadelink with 'meson install' "
                       "rather than by copying the executable");
    if (fl_option_given(arguments, "folder")) {
        puts(folder);
    } else {
        char **names = fl_supplied_names();
        for (char **name = names; *name; name++)
            print_scenario(folder, *name);
        fl_free_list(names);
    }
    free(folder);
    return true;
}

const fl_command fl_scenarios_command = {
    .name = "scenarios",
    .summary = "list the supplied scenarios, which run by name",
    .usage = "[OPTIONS]",
    .example = "fadelink scenarios",
    .options = (const fl_option[]){{"folder", NULL, "print only the folder that holds them"}, {0}},
    .run = scenarios,
};
