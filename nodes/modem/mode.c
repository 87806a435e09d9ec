#include "nodes/modem/mode.h"

#include <assert.h>
#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"

/* The puncturing patterns are those of DVB-S (ETSI EN 300 421). */
static const fl_mode modes[] = {
    {"bpsk-1/2", FL_CODE_CONVOLUTIONAL, 1, {"1", "1"}},
    {"qpsk-1/2", FL_CODE_CONVOLUTIONAL, 2, {"1", "1"}},
    {"qpsk-2/3", FL_CODE_CONVOLUTIONAL, 2, {"11", "10"}},
    {"qpsk-3/4", FL_CODE_CONVOLUTIONAL, 2, {"110", "101"}},
    {"qpsk-5/6", FL_CODE_CONVOLUTIONAL, 2, {"11010", "10101"}},
    {"qpsk-7/8", FL_CODE_CONVOLUTIONAL, 2, {"1111010", "1000101"}},
    {"8psk-tcm", FL_CODE_TCM, 3, {0}},
    {"16qam-tcm", FL_CODE_TCM, 4, {0}},
    {"32qam-tcm", FL_CODE_TCM, 5, {0}},
    {"64qam-tcm", FL_CODE_TCM, 6, {0}},
    {"bpsk", FL_CODE_NONE, 1, {0}},
    {"qpsk", FL_CODE_NONE, 2, {0}},
    {"16qam", FL_CODE_NONE, 4, {0}},
    {"64qam", FL_CODE_NONE, 6, {0}},
    {"256qam", FL_CODE_NONE, 8, {0}},
    {"16qam-rot", FL_CODE_QUARTER_TURN, 4, {0}},
};
static_assert(FL_COUNT(modes) == FL_MODES, "FL_MODES counts the table's rows");

const fl_mode *fl_mode_info(uint32_t mode)
{
    assert(mode >= 1 && mode <= FL_MODES);
    return &modes[mode - 1];
}

const char *fl_mode_name(uint32_t mode)
{
    return mode == FL_NO_MODE ? "none" : fl_mode_info(mode)->name;
}

uint32_t fl_mode_named(const char *name)
{
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        if (strcasecmp(name, fl_mode_name(mode)) == 0)
            return mode;
    return FL_NO_MODE;
}

bool fl_mode_parse(const char *name, uint32_t *mode, fl_error *error)
{
    *mode = fl_mode_named(name);
    if (*mode != FL_NO_MODE)
        return true;
    const char *names[FL_MODES];
    for (size_t i = 0; i < FL_MODES; i++)
        names[i] = modes[i].name;
    return fl_fail_unknown(error, "mode", name, names, FL_MODES);
}

double fl_mode_rate(uint32_t mode)
{
    const fl_mode *info = fl_mode_info(mode);
    if (info->code != FL_CODE_CONVOLUTIONAL)
        return info->label_bits - (info->code == FL_CODE_TCM);
    /* Each pattern sends one bit more than it has steps. */
    const double steps = (double)strlen(info->sent[0]);
    return info->label_bits * steps / (steps + 1);
}

bool fl_mode_is_coded(uint32_t mode)
{
    const fl_code code = fl_mode_info(mode)->code;
    return code == FL_CODE_CONVOLUTIONAL || code == FL_CODE_TCM;
}
