#include "tools/commands/options/input.h"

#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"
#include "nodes/base/units.h"
#include "nodes/wire/protocol.h"
#include "tools/radio/open.h"
#include "tools/recording/settings.h"
#include "tools/scenario/keys/keys.h"
#include "tools/score/out/files.h"

/* The input sets the length, and there is neither feedback nor a score. */
static const char *const unused_keys[] = {"duration=forever", "link.feedback_delay=0s",
                                          "expect=[]"};

/* Radios write a rate as 23.04e6, 23.04M, 23.04MHz or 23.04Msps. */
static bool parse_rate(const char *text, double *rate_hz, fl_error *error)
{
    static const char *const units[] = {"Hz", "Bd", "sps", "S/s"};
    size_t length = strlen(text);
    for (size_t i = 0; i < FL_COUNT(units); i++)
        if (length > strlen(units[i]) &&
            strcasecmp(text + strlen(text) - strlen(units[i]), units[i]) == 0)
            length -= strlen(units[i]);
    char *in_baud = fl_format("%.*sBd", (int)length, text);
    const bool parsed = fl_quantity_parse(in_baud, FL_UNIT_BAUD, rate_hz, error);
    free(in_baud);
    return parsed ||
           fl_fail(error, FL_BAD_INPUT,
                   "--rate takes samples a second, such as 48000 or 23.04MHz, not '%s'", text);
}

static bool check_rate(double rate_hz, const char *origin, fl_error *error)
{
    const fl_key *key = fl_scenario_keys.keys;
    while (strcmp(key->path, "link.symbol_rate") != 0)
        key++;
    return fl_key_check_range(key, rate_hz, 0, error) ||
           fl_fail_at(error, "%s: the sample rate: ", origin);
}

typedef struct {
    char text[80];
} assignment;

static assignment rate_assignment(double rate_hz)
{
    assignment rate;
    snprintf(rate.text, sizeof rate.text, "link.symbol_rate=%s",
             fl_quantity_format(rate_hz, FL_UNIT_BAUD).text);
    return rate;
}

/* Later overrides win: the recording's settings, its rate, --set, and then --rate. */
static fl_scenario *load(const fl_arguments *arguments, char **stored, double recorded_hz,
                         double given_hz, fl_error *error)
{
    fl_overrides users;
    const bool sound = fl_overrides_from_arguments(arguments, &users, error);
    const assignment recorded = rate_assignment(recorded_hz), given = rate_assignment(given_hz);
    const char **all =
        fl_alloc(fl_scenario_keys.count + users.count + FL_COUNT(unused_keys) + 2, sizeof *all);
    size_t count = 0;
    for (; stored && *stored; stored++)
        all[count++] = *stored;
    if (recorded_hz > 0)
        all[count++] = recorded.text;
    for (size_t i = 0; i < users.count; i++)
        all[count++] = users.texts[i];
    if (given_hz > 0)
        all[count++] = given.text;
    for (size_t i = 0; i < FL_COUNT(unused_keys); i++)
        all[count++] = unused_keys[i];

    const char *path = arguments->operand_count ? arguments->operands[0] : NULL;
    fl_scenario *scenario = sound ? fl_scenario_load(path, all, count, error) : NULL;
    free(all);
    free(users.texts);
    return scenario;
}

static bool load_scenario(fl_input *input, const fl_arguments *arguments, fl_error *error)
{
    const fl_sigmf *recording = input->source->recording;
    const char *rate = fl_option_text(arguments, "rate");
    const double recorded_hz = recording && !rate ? recording->sample_rate_hz : 0;
    double given_hz = 0;
    if (rate && !(parse_rate(rate, &given_hz, error) && check_rate(given_hz, "--rate", error)))
        return false;
    if (recording && recorded_hz > 0 && !check_rate(recorded_hz, recording->path, error))
        return false;

    char **stored =
        recording && !arguments->operand_count ? fl_settings_as_overrides(recording) : NULL;
    input->scenario = load(arguments, stored, recorded_hz, given_hz, error);
    if (!stored)
        return input->scenario != NULL;
    fl_free_list(stored);
    if (input->scenario)
        return true;
    fl_make_printable(error->message);
    return fl_fail_at(error, "with the settings in %s: ", recording->path);
}

bool fl_input_open(fl_input *input, const fl_arguments *arguments, fl_error *error)
{
    *input = (fl_input){.edge.loop = fl_loop_create(error), .most_samples = UINT64_MAX};
    const char *from = fl_option_text(arguments, "from");
    if (!input->edge.loop ||
        !fl_option_integer(arguments, "start", 0, INT64_MAX, &input->first_sample, error) ||
        !fl_option_integer(arguments, "samples", 1, INT64_MAX, &input->most_samples, error))
        return false;
    input->source =
        fl_source_open(&input->edge, from ? from : "-", fl_option_text(arguments, "format"), error);
    return input->source && load_scenario(input, arguments, error);
}

void fl_input_close(fl_input *input)
{
    fl_source_close(input->source);
    fl_loop_destroy(input->edge.loop);
    fl_scenario_free(input->scenario);
}
