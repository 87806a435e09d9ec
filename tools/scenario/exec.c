#include "tools/scenario/exec.h"

#include "nodes/base/memory.h"
#include "tools/scenario/keys/key.h"
#include "tools/score/text_buffer.h"

bool fl_runs_command(const fl_scenario *scenario)
{
    const Fadelink__Transmitter *settings = scenario->transmitter;
    return settings->adapt == FL_ADAPT(EXTERNAL) && settings->external &&
           settings->external->n_command;
}

static void write_text(const char *before, const char *text, FILE *file)
{
    fputs(before, file);
    fl_key_write(&(fl_key){.type = FL_KEY_TEXT}, (fl_value){.text = text}, file);
}

void fl_write_command(const fl_scenario *scenario, FILE *file)
{
    const Fadelink__External *external = scenario->transmitter->external;
    for (size_t i = 0; i < external->n_command; i++)
        write_text(i ? ", " : "[", external->command[i], file);
    write_text("] in ", external->folder, file);
}

bool fl_permit_command(const fl_scenario *scenario, bool allowed, fl_error *error)
{
    if (allowed || !fl_runs_command(scenario))
        return true;
    fl_text_buffer buffer;
    fl_write_command(scenario, fl_text_buffer_open(&buffer));
    char *command = fl_text_buffer_close(&buffer);
    const size_t shown = sizeof error->message / 2;
    fl_fail(error, FL_BAD_INPUT,
            "the scenario starts a program; if you trust it, add --allow-exec to run %.*s%s",
            (int)shown, command,
            buffer.length > shown ? "... ('fadelink check' shows the rest)" : "");
    free(command);
    return false;
}
