#include "nodes/rx/lock.h"

#include <math.h>

#include "nodes/base/maths/maths.h"

/* A sturdy mode's threshold is high enough to pass a denser signal as noise. The known symbols give
 * that away: they then see far less noise than the decoder does. */
#define MOST_UNEXPLAINED_NOISE 2.0

/* Less than this is the carrier's ordinary wander from frame to frame. */
#define NOTABLE_TURN (20.0 / 360)

static bool holds(const fl_lock *lock, const fl_reading *reading, size_t symbols,
                  uint32_t told_mode)
{
    if (reading->mode == FL_NO_MODE)
        return false;
    const double noise = reading->metric_sum / (double)symbols;
    const bool mode_known = reading->mode == lock->mode || reading->mode == told_mode;
    return reading->crc_ok || (mode_known && reading->metric_sum < reading->threshold &&
                               noise * reading->known_snr < MOST_UNEXPLAINED_NOISE);
}

static void explain_loss(fl_lock *lock, const fl_reading *reading)
{
    const char *mode = fl_mode_name(lock->mode);
    if (reading->mode == FL_NO_MODE)
        fl_reason_add(&lock->reason, "the unique word has faded away");
    else if (reading->metric_sum >= reading->threshold)
        fl_reason_add(
            &lock->reason,
            "metric sum %.1f is over %s's threshold of %.1f, and no other hypothesis passes",
            reading->metric_sum, fl_mode_name(reading->mode), reading->threshold);
    else if (reading->mode != lock->mode)
        fl_reason_add(&lock->reason, "%s fits better than %s, but fails its CRC",
                      fl_mode_name(reading->mode), mode);
    else
        fl_reason_add(&lock->reason,
                      "metric sum %.1f as %s is more noise than the known symbols' SNR of %.1f dB "
                      "allows",
                      reading->metric_sum, mode, fl_power_to_db(reading->known_snr));
}

void fl_lock_update(fl_lock *lock, const fl_reading *reading, size_t symbols, uint32_t told_mode)
{
    const bool was_locked = lock->locked;
    fl_reason_clear(&lock->reason);
    lock->locked = holds(lock, reading, symbols, told_mode);
    if (!lock->locked) {
        if (was_locked)
            explain_loss(lock, reading);
        return;
    }
    if (!was_locked || reading->mode != lock->mode)
        fl_reason_add(&lock->reason, "%s: metric sum %.1f against a threshold of %.1f, %u %s tried",
                      fl_mode_name(reading->mode), reading->metric_sum, reading->threshold,
                      reading->hypotheses, reading->hypotheses == 1 ? "hypothesis" : "hypotheses");
    lock->mode = reading->mode;
    if (fabs(reading->turned) > NOTABLE_TURN && reading->hypotheses > 1)
        fl_reason_add(&lock->reason, "the carrier has turned by %.0f degrees",
                      360 * reading->turned);
    if (reading->repaired)
        fl_reason_add(&lock->reason,
                      "undid a phase jump of %.0f degrees at data symbol %zu, and the CRC holds",
                      360 * reading->jump_turns, reading->jump_place);
    if (reading->offset_found)
        fl_reason_add(&lock->reason, "the stealing pattern is at offset %u", reading->steal_offset);
}
