#include "tools/commands/options/codec.h"

#include <strings.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"

enum {
    DEFAULT_STATES = 8,
    GRAY_CODES = 1 << FL_CODE_CONVOLUTIONAL | 1 << FL_CODE_NONE,
};

const fl_option fl_codec_options[] = {
    {"mode", "MODE", "one of 'fadelink modes'; required"},
    {"polys", "A,B", "convolutional modes: octal, in the order sent, - inverts (default 133,171)"},
    {"states", "N", "TCM modes: 4, 8, 16, 32 or 64 (default 8)"},
    {"labeling", "NAME", "Gray modes: ieee80211 (default), 3gpp or dvbt"},
    {"descriptor", "WORDS", "Gray modes: your own labeling, such as 'b2 1 0 0 ~b1 1 0 0'"},
    {0},
};

static const struct {
    const char *option;
    unsigned codes; /* a bit for each fl_code that takes it */
    const char *modes;
} scopes[] = {
    {"polys", 1 << FL_CODE_CONVOLUTIONAL, "the convolutional modes"},
    {"states", 1 << FL_CODE_TCM, "the TCM modes"},
    {"labeling", GRAY_CODES, "the Gray-mapped modes"},
    {"descriptor", GRAY_CODES, "the Gray-mapped modes"},
};

static bool read_mode(const fl_arguments *arguments, uint32_t *mode, fl_error *error)
{
    const char *name = fl_option_text(arguments, "mode");
    if (!name)
        return fl_fail(error, FL_BAD_INPUT, "%s needs --mode MODE; 'fadelink modes' lists them",
                       arguments->command->name);
    if (!fl_mode_parse(name, mode, error))
        return false;
    for (size_t i = 0; i < FL_COUNT(scopes); i++)
        if (fl_option_given(arguments, scopes[i].option) &&
            !(scopes[i].codes >> fl_mode_info(*mode)->code & 1))
            return fl_fail(error, FL_BAD_INPUT, "--%s does not apply to %s, only to %s",
                           scopes[i].option, fl_mode_name(*mode), scopes[i].modes);
    return true;
}

static bool read_labeling(const fl_arguments *arguments, Fadelink__Labeling *labeling,
                          fl_error *error)
{
    static const char *const names[] = {[FL_LABELING(IEEE80211)] = "ieee80211",
                                        [FL_LABELING(3GPP)] = "3gpp",
                                        [FL_LABELING(DVBT)] = "dvbt"};
    const char *name = fl_option_text(arguments, "labeling");
    if (!name)
        return true;
    if (fl_option_given(arguments, "descriptor"))
        return fl_fail(error, FL_BAD_INPUT, "--descriptor replaces --labeling: give only one");
    for (*labeling = 0; *labeling < FL_COUNT(names); ++*labeling)
        if (strcasecmp(name, names[*labeling]) == 0)
            return true;
    return fl_fail_unknown(error, "labeling", name, names, FL_COUNT(names));
}

/* A link passes over a descriptor of another width, which is some other mode's. Here it is a slip.
 */
static bool check_descriptor(const char *descriptor, uint32_t mode, fl_error *error)
{
    fl_gray_map map;
    if (!fl_gray_map_init(&map, descriptor, error))
        return fl_fail_at(error, "--descriptor: ");
    const fl_mode *info = fl_mode_info(mode);
    return map.constellation.label_bits == info->label_bits ||
           fl_fail(error, FL_BAD_INPUT, "--descriptor uses bits up to b%u, but %s has up to b%u",
                   map.constellation.label_bits, info->name, info->label_bits);
}

fl_codec *fl_codec_from_arguments(const fl_arguments *arguments, fl_error *error)
{
    char *descriptor = (char *)fl_option_text(arguments, "descriptor");
    const char *polys_text = fl_option_text(arguments, "polys");
    fl_polys polys;
    fl_codec_settings settings = {.polys = polys_text ? &polys : NULL,
                                  .descriptors = &descriptor,
                                  .descriptor_count = descriptor != NULL};
    uint32_t mode = FL_NO_MODE;
    uint64_t states = DEFAULT_STATES;
    if (!read_mode(arguments, &mode, error) ||
        !read_labeling(arguments, &settings.labeling, error) ||
        !fl_option_integer(arguments, "states", 4, FL_MAX_STATES, &states, error) ||
        (polys_text && !fl_polys_parse(polys_text, &polys, error)) ||
        (descriptor && !check_descriptor(descriptor, mode, error)))
        return NULL;
    settings.trellis_states = (unsigned)states;
    return fl_codec_create(mode, &settings, error);
}
