/* fadelink keygen: a key pair for a run on several hosts. */
#include "nodes/wire/transport/access.h"
#include "tools/commands/command.h"

static bool run(const fl_arguments *arguments, fl_error *error)
{
    const char *name = arguments->operands[0];
    if (!fl_generate_keys(name, error))
        return false;
    printf("Wrote %s.key, to keep secret, and %s.pub, to hand out.\n", name, name);
    return true;
}

const fl_command fl_keygen_command = {
    .name = "keygen",
    .summary = "make a key pair, NAME.key and NAME.pub, for a run on several hosts",
    .usage = "NAME",
    .example = "fadelink keygen launcher",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
