/* Announcing steps up on the side channel. A step up waits for the one frame that announces it, so
 * the receiver tries the right mode first. A step down never waits. If the report of that frame
 * does not echo the announcement, the link is worse than it looked, and there is no further step up
 * until a frame has been delivered. */
#pragma once

#include "nodes/base/reason.h"
#include "nodes/modem/modem.h"

/* All but the modem starts zeroed. A mode is FL_NO_MODE where there is none. */
typedef struct {
    const fl_modem *modem;
    bool can_announce;   /* in the frame being built */
    uint32_t announced;  /* by the frame before */
    uint32_t announcing; /* by this one */
    bool unheard;
    uint32_t echoed_mode; /* the latest announcement to come back, until a reason has cited it */
} fl_announcer;

/* Starts on the next frame, with its report, which may be NULL, and with what the frame that the
 * report describes had announced. */
void fl_announcer_begin(fl_announcer *announcer, bool can_announce, const fl_report *report,
                        uint32_t was_announced);

/* How far toward the mode wanted this frame may go. The rest of the way is announced. */
uint32_t fl_announcer_permit(fl_announcer *announcer, uint32_t now, uint32_t wanted);

/* Adds the side channel's part in a change of mode to its reason. */
void fl_announcer_cite(fl_announcer *announcer, uint32_t mode, fl_reason *reason);
