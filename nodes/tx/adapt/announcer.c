#include "nodes/tx/adapt/announcer.h"

void fl_announcer_begin(fl_announcer *announcer, bool can_announce, const fl_report *report,
                        uint32_t was_announced)
{
    announcer->can_announce = can_announce;
    announcer->announced = announcer->announcing;
    announcer->announcing = FL_NO_MODE;
    if (report && was_announced) {
        announcer->unheard = report->announced_mode != was_announced;
        announcer->echoed_mode = announcer->unheard ? FL_NO_MODE : was_announced;
    } else if (report && report->crc_ok) {
        announcer->unheard = false;
    }
}

static bool is_faster(const fl_announcer *announcer, uint32_t mode, uint32_t than)
{
    const fl_modem_mode *modes = announcer->modem->modes;
    return modes[mode].payload_bytes > modes[than].payload_bytes;
}

uint32_t fl_announcer_permit(fl_announcer *announcer, uint32_t now, uint32_t wanted)
{
    if (!announcer->can_announce || !is_faster(announcer, wanted, now))
        return wanted;
    const uint32_t announced = announcer->announced;
    const bool ready =
        is_faster(announcer, announced, now) && !is_faster(announcer, announced, wanted);
    const uint32_t permitted = ready ? announced : now;
    if (permitted != wanted && !announcer->unheard)
        announcer->announcing = wanted;
    return permitted;
}

void fl_announcer_cite(fl_announcer *announcer, uint32_t mode, fl_reason *reason)
{
    if (mode == announcer->announced)
        fl_reason_add(reason, "announced on the side channel");
    if (announcer->echoed_mode && announcer->echoed_mode != mode)
        fl_reason_add(reason, "the step to %s was heard", fl_mode_name(announcer->echoed_mode));
    announcer->echoed_mode = FL_NO_MODE;
}
