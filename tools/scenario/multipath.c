/* channel.multipath: a list of taps, or the name of a standard one. The nodes see only taps. */
#include "nodes/base/memory.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/keys/field.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/rows.h"

enum {
    PROFILE_TAPS = 9,
};

typedef struct {
    const char *name;
    Fadelink__Spectrum spectrum;
    double doppler_hz;
    size_t count;
    double delays_ns[PROFILE_TAPS], powers_db[PROFILE_TAPS];
} profile;

/* clang-format off */
static const profile profiles[] = {
    {.name = "none"},
    /* 3GPP TS 36.101, annex B.2, at the Dopplers of its conditions EPA5, EVA70 and ETU300. */
    {"epa", FL_SPECTRUM(JAKES), 5, 7,
     {0, 30, 70, 90, 110, 190, 410}, {0, -1, -2, -3, -8, -17.2, -20.8}},
    {"eva", FL_SPECTRUM(JAKES), 70, 9,
     {0, 30, 150, 310, 370, 710, 1090, 1730, 2510}, {0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9}},
    {"etu", FL_SPECTRUM(JAKES), 300, 9,
     {0, 50, 120, 200, 230, 500, 1600, 2300, 5000}, {-1, -1, -1, 0, 0, 0, -3, -5, -7}},
    /* ITU-R F.1487, mid-latitudes. */
    {"hf-quiet", FL_SPECTRUM(GAUSSIAN), 0.1, 2, {0, 0.5e6}, {0, 0}},
    {"hf-moderate", FL_SPECTRUM(GAUSSIAN), 0.5, 2, {0, 1e6}, {0, 0}},
    {"hf-disturbed", FL_SPECTRUM(GAUSSIAN), 1, 2, {0, 2e6}, {0, 0}},
};
/* clang-format on */

static fl_tap *add_tap(fl_scenario *scenario, double delay_s, double power_db)
{
    fl_tap *tap = fl_field_add_row(scenario, "channel.multipath");
    tap->delay_s = delay_s;
    tap->power_db = power_db;
    return tap;
}

/* A profile brings its own defaults for the keys of channel.fading. */
static bool default_fading(const fl_loader *loader, const profile *named, const fl_yaml *place,
                           fl_error *error)
{
    const fl_form *form = &loader->form;
    Fadelink__Fading *fading = loader->scenario->channel->fading;
    if (!fl_form_given(form, "channel.fading.model"))
        fading->model = FL_FADING(RAYLEIGH);
    if (!fl_form_given(form, "channel.fading.spectrum"))
        fading->spectrum = named->spectrum;
    if (!fl_form_given(form, "channel.fading.doppler"))
        fading->doppler_hz = named->doppler_hz;
    const fl_key doppler = fl_setting_key(FL_SETTING(DOPPLER));
    if (fl_key_check_range(&doppler, fading->doppler_hz, form->symbol_rate_bd, error))
        return true;
    fl_fail_at(error,
               "set channel.fading.doppler, because the Doppler of %s does not fit: ", named->name);
    return fl_yaml_blame(place, error);
}

static bool read_profile(const fl_loader *loader, const fl_yaml *node, fl_error *error)
{
    const char *names[FL_COUNT(profiles) + 1] = {NULL};
    for (size_t i = 0; i < FL_COUNT(profiles); i++)
        names[i] = profiles[i].name;
    const fl_key key = {.path = "channel.multipath", .type = FL_KEY_CHOICE, .choices = names};
    fl_value choice;
    if (!fl_form_parse(&loader->form, &key, node, &choice, error))
        return false;
    const profile *named = &profiles[choice.whole];
    for (size_t i = 0; i < named->count; i++)
        add_tap(loader->scenario, named->delays_ns[i] / 1e9, named->powers_db[i]);
    return !named->count || default_fading(loader, named, node, error);
}

static bool read_tap(fl_scenario *scenario, const fl_yaml *node, fl_error *error)
{
    fl_form form = {.table = fl_tap_keys};
    fl_value delay, power, phase, is_static;
    if (!fl_form_fill(&form, node, error) || !fl_form_read(&form, "delay", &delay, error) ||
        !fl_form_read(&form, "power", &power, error) ||
        !fl_form_read(&form, "phase", &phase, error) ||
        !fl_form_read(&form, "static", &is_static, error))
        return false;
    fl_tap *tap = add_tap(scenario, delay.number, power.number);
    tap->phase_deg = phase.number;
    tap->is_static = is_static.whole != 0;
    return true;
}

/* All that lies between the input and the last tap is held in memory. */
static bool check_length(const fl_loader *loader, const fl_yaml *list, fl_error *error)
{
    const fl_scenario *scenario = loader->scenario;
    for (size_t i = 0; i < scenario->channel->n_multipath; i++) {
        const double delay_s = scenario->channel->multipath[i]->delay_s;
        if (delay_s * scenario->link->symbol_rate_bd > FL_MAX_TAP_SAMPLES)
            return fl_yaml_fail(i < list->count ? list->children[i] : list, error,
                                "a tap's delay of %s is past the limit of %d samples; put what the "
                                "taps have in common in channel.delay, or lower link.symbol_rate",
                                fl_quantity_format(delay_s, FL_UNIT_SECONDS).text,
                                FL_MAX_TAP_SAMPLES);
    }
    return true;
}

static bool read_multipath(fl_loader *loader, const fl_yaml *list, fl_error *error)
{
    if (list->count == 1 && list->children[0]->kind == FL_YAML_SCALAR)
        return read_profile(loader, list->children[0], error);
    for (size_t i = 0; i < list->count; i++)
        if (!read_tap(loader->scenario, list->children[i], error))
            return false;
    if (list->count == 1 && loader->scenario->channel->multipath[0]->delay_s > 0 &&
        loader->scenario->channel->multipath[0]->power_db != 0)
        fl_yaml_warn(loader->warnings, list,
                     "a lone tap has all the power; for an echo, list the direct path too, as "
                     "{delay: 0s}");
    return check_length(loader, list, error);
}

static void write_tap(const fl_scenario *scenario, size_t index, FILE *file)
{
    const fl_tap *tap = scenario->channel->multipath[index];
    fprintf(file, "delay: %s, power: %s, phase: %s, static: %s",
            fl_quantity_format(tap->delay_s, FL_UNIT_SECONDS).text,
            fl_quantity_format(tap->power_db, FL_UNIT_DB).text,
            fl_quantity_format(tap->phase_deg, FL_UNIT_DEGREES).text,
            tap->is_static ? "on" : "off");
}

const fl_rows fl_multipath_rows = {FL_MAX_TAPS, read_multipath, write_tap};
