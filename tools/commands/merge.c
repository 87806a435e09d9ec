/* fadelink merge: the shards of a sweep, joined. */
#include "tools/sweep/merge.h"
#include "tools/commands/command.h"
#include "tools/sweep/output.h"

static bool merge(const fl_arguments *arguments, fl_error *error)
{
    const char *out = fl_option_text(arguments, "out");
    if (!out)
        return fl_fail(error, FL_BAD_INPUT, "merge needs --out DIR, for the whole sweep");
    fl_sweep sweep = {0};
    fl_folder *folder =
        fl_sweep_merge(&sweep, arguments->operands, arguments->operand_count, error)
            ? fl_sweep_folder_open(out, &sweep, fl_option_given(arguments, "restart"), error)
            : NULL;
    const bool done = folder && fl_sweep_publish(&sweep, folder, error);
    fl_folder_close(folder);
    fl_sweep_free(&sweep);
    return done;
}

static const fl_option options[] = {
    {"out", "DIR", "write the whole sweep here"},
    {"restart", NULL, "discard another sweep that the folder holds"},
    {0},
};

const fl_command fl_merge_command = {
    .name = "merge",
    .summary = "join the shards of a sweep",
    .usage = "DIR... --out DIR",
    .example = "fadelink merge curves/shard-* --out curves",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .options = options,
    .run = merge,
};
