#include "nodes/tx/adapt/sent_log.h"

#include <math.h>

#include "nodes/base/memory.h"
#include "nodes/modem/packet.h"
#include "nodes/modem/side/status_word.h"

fl_sent_log fl_sent_log_create(uint64_t feedback_frames)
{
    const size_t size = feedback_frames + FL_NUMBER_MASK + 1;
    return (fl_sent_log){.ring = fl_alloc(size, sizeof(fl_sent)), .size = size};
}

void fl_sent_log_destroy(fl_sent_log *log)
{
    free(log->ring);
}

void fl_sent_log_add(fl_sent_log *log, fl_sent sent)
{
    log->ring[log->frames++ % log->size] = sent;
}

fl_observation fl_sent_log_observe(const fl_sent_log *log, const fl_report *report)
{
    if (!report || report->blank)
        return (fl_observation){.blank = report != NULL, .channel_db = (double)NAN};
    /* Until a frame number has come back, the best guess is a channel with no delay. */
    const uint64_t delay =
        report->numbered ? (report->period - report->frame_number) & FL_NUMBER_MASK : 0;
    const uint64_t frame = delay <= report->period ? report->period - delay : report->period;
    const fl_sent sent = log->ring[frame % log->size];
    /* The echo tells a fade from a step of power without the frame's number. With it the log is
     * exact, and the echo only confirms it. */
    const double power_db =
        report->power_echoed && !report->numbered ? report->echoed_power_db : sent.power_db;
    return (fl_observation){
        .report = report,
        .age_frames = log->frames - frame,
        .mode = sent.mode,
        .power_db = power_db,
        .power_echoed = report->power_echoed &&
                        fabs(report->echoed_power_db - power_db) < FL_STATUS_POWER_STEP_DB,
        .announced_mode = sent.announced_mode,
        .channel_db = report->snr_known ? report->snr_estimate_db - power_db : (double)NAN,
    };
}
