#include "nodes/tx/adapt/offer.h"

#include <inttypes.h>
#include <math.h>

static void explain(fl_choice choice, const fl_observation *seen, fl_reason *reason)
{
    fl_reason_add(reason, "the controller chose %s at %.1f dB", fl_mode_name(choice.mode),
                  choice.power_db);
    if (!seen->report)
        fl_reason_add(reason, "the report was lost");
    else if (isnan(seen->channel_db))
        fl_reason_add(reason, "the receiver saw no signal at %.1f dB of power", seen->power_db);
    else
        fl_reason_add(reason, "SNR %.1f dB at %.1f dB of power, %" PRIu64 " frame%s ago",
                      seen->report->snr_estimate_db, seen->power_db, seen->age_frames,
                      seen->age_frames == 1 ? "" : "s");
}

void fl_offer_take(const fl_offer *offer, const fl_observation *seen, fl_decision *decision)
{
    const fl_choice before = fl_decision_in_force(decision);
    decision->chosen = offer->choice;
    const fl_choice now = fl_decision_in_force(decision);
    if (now.mode == before.mode && now.power_db == before.power_db)
        return;
    if (offer->reason.text[0])
        fl_reason_add(&decision->reason, "%s", offer->reason.text);
    else
        explain(offer->choice, seen, &decision->reason);
}
