#include "tools/scenario/link_checks.h"

#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/modem.h"
#include "nodes/modem/side/side_channel.h"

static bool check_descriptors(const fl_form *form, const fl_link *link, fl_error *error)
{
    const fl_codec_settings settings = fl_codec_settings_of(link);
    for (uint32_t mode = 1; mode <= FL_MODES && link->n_descriptors; mode++) {
        fl_codec *codec = fl_codec_create(mode, &settings, error);
        if (!codec)
            return fl_yaml_blame(fl_form_place(form, "link.descriptors"), error);
        free(codec);
    }
    return true;
}

static bool has_messages(const fl_scenario *scenario)
{
    for (size_t i = 0; i < scenario->n_timeline; i++)
        if (scenario->timeline[i]->setting == FL_SETTING(MESSAGE))
            return true;
    return false;
}

static void mark_modes_in_use(const fl_scenario *scenario, bool *used)
{
    const Fadelink__Transmitter *tx = scenario->transmitter;
    used[tx->mode] = true;
    for (size_t i = 0; i < tx->n_modes; i++)
        used[tx->modes[i]] |= tx->adapt != FL_ADAPT(OFF) && tx->adapt != FL_ADAPT(POWER);
    for (size_t i = 0; i < scenario->n_timeline; i++)
        if (scenario->timeline[i]->setting == FL_SETTING(MODE) &&
            !isnan(scenario->timeline[i]->value))
            used[(uint32_t)scenario->timeline[i]->value] = true;
}

static bool carries(const fl_scenario *scenario, uint32_t mode, fl_error *why_not)
{
    const fl_link *link = scenario->link;
    const fl_codec_settings settings = fl_codec_settings_of(link);
    const fl_frame frame =
        fl_frame_layout(link->frame_symbols, scenario->receiver->sync != FL_SYNC(SEARCH));
    fl_codec *codec = fl_codec_create(mode, &settings, why_not);
    const bool carried =
        codec && fl_codec_add_side_channel(codec, link->side_channel, frame.data_symbols, why_not);
    free(codec);
    return carried ||
           fl_fail_at(why_not, "%s cannot carry this side channel: ", fl_mode_name(mode));
}

/* Settings that fail in every mode that they are meant for are a mistake. Otherwise the modes that
 * cannot carry them just send no side bits. */
static bool check_side_channel(const fl_loader *loader, fl_error *error)
{
    const fl_form *form = &loader->form;
    const fl_scenario *scenario = loader->scenario;
    const Fadelink__SideMethod method = scenario->link->side_channel->method;
    const fl_yaml *place = fl_form_place(form, "link.side_channel.method");
    bool used[FL_MODES + 1] = {false};
    mark_modes_in_use(scenario, used);

    fl_error refusals[FL_MODES];
    size_t refused = 0;
    size_t carried = 0;
    char unsuited[FL_MODES * 16] = "";
    char *end = unsuited;
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        if (used[mode] && !fl_side_method_suits(method, mode))
            end = stpcpy(stpcpy(end, *unsuited ? ", " : ""), fl_mode_name(mode));
        else if (used[mode] && carries(scenario, mode, &refusals[refused]))
            carried++;
        else
            refused += used[mode];
    }
    /* With no such mode in use, the mother code still shows whether the settings make sense. */
    if (!carried && (refused || !carries(scenario, fl_mode_named("qpsk-1/2"), &refusals[0])))
        return fl_yaml_fail(place, error, "%s", refusals[0].message);
    for (size_t i = 0; i < refused; i++)
        fl_yaml_warn(loader->warnings, place, "%s; messages wait while it is in use",
                     refusals[i].message);
    if (*unsuited)
        fl_yaml_warn(loader->warnings, place,
                     "this method gives no side bits in %s; messages wait meanwhile", unsuited);
    return true;
}

bool fl_check_link(const fl_loader *loader, fl_error *error)
{
    const fl_form *form = &loader->form;
    const fl_scenario *scenario = loader->scenario;
    if (!check_descriptors(form, scenario->link, error))
        return false;
    if (scenario->link->side_channel->method != FL_SIDE(NONE))
        return check_side_channel(loader, error);
    if (has_messages(scenario))
        fl_yaml_warn(loader->warnings, fl_form_place(form, "timeline"),
                     "messages wait for ever without a side channel; add link.side_channel: auto");
    return true;
}
