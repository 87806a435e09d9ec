#include "tools/radio/zeromq/radio.h"

#include <string.h>

#include "nodes/base/memory.h"

/* Either half names a pair, so it does not matter from whose side the user sees it. */
static const struct {
    const char *name;
    fl_pattern pattern;
} patterns[] = {
    {"push", FL_PUSH_PULL}, {"pull", FL_PUSH_PULL}, {"pub", FL_PUB_SUB},
    {"sub", FL_PUB_SUB},    {"req", FL_REQ_REP},    {"rep", FL_REQ_REP},
};

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

bool fl_names_radio(const char *text)
{
    return starts_with(text, "gr:") || starts_with(text, "srsran:");
}

static bool take_option(fl_radio *radio, const char *option, fl_error *error)
{
    if (radio->srsran)
        return fl_fail(error, FL_BAD_INPUT, "srsran: takes an endpoint and no options");
    for (size_t i = 0; i < FL_COUNT(patterns); i++) {
        if (strcmp(option, patterns[i].name) == 0) {
            radio->pattern = patterns[i].pattern;
            return true;
        }
    }
    if (strcmp(option, "tags=on") == 0)
        radio->tags = FL_TAGS_ON;
    else if (strcmp(option, "tags=off") == 0)
        radio->tags = FL_TAGS_OFF;
    else if (starts_with(option, "key=") && strlen(option) < sizeof radio->key)
        snprintf(radio->key, sizeof radio->key, "%s", strchr(option, '=') + 1);
    else
        return fl_fail(error, FL_BAD_INPUT,
                       "gr: has no option '%.40s'; it takes push, pull, pub, sub, req, rep, "
                       "key=TEXT of up to 250 bytes, tags=on and tags=off",
                       option);
    return true;
}

bool fl_radio_parse(fl_radio *radio, const char *text, fl_endpoint_use use, fl_error *error)
{
    const bool srsran = starts_with(text, "srsran:");
    *radio = (fl_radio){.srsran = srsran,
                        .pattern = srsran ? FL_REQ_REP : FL_PUSH_PULL,
                        .tags = srsran ? FL_TAGS_OFF : FL_TAGS_AS_THEY_COME};
    char *words = fl_copy_string(strchr(text, ':') + 1);
    char *rest = words;
    bool parsed = fl_endpoint_parse_anywhere(&radio->endpoint, strsep(&rest, ","), use, error);
    while (parsed && rest)
        parsed = take_option(radio, strsep(&rest, ","), error);
    free(words);
    return parsed &&
           (!*radio->key || radio->pattern == FL_PUB_SUB ||
            fl_fail(error, FL_BAD_INPUT, "a key is for PUB and SUB: add ,pub to %s", text));
}
