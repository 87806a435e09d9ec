#include "nodes/wire/feedback.h"

#include <assert.h>
#include <string.h>

#include "nodes/base/memory.h"

fl_report fl_report_as_heard(const fl_report *report, bool lost)
{
    if (!lost)
        return *report;
    fl_report blank = FADELINK__REPORT__INIT;
    blank.period = report->period;
    blank.blank = true;
    return blank;
}

fl_feedback fl_feedback_start(const fl_timing *timing)
{
    return (fl_feedback){.delay_frames = timing->feedback_frames};
}

void fl_feedback_free(fl_feedback *feedback)
{
    fl_packed_free(&feedback->queue);
    fl_unpacked_free(feedback->current);
}

void fl_feedback_add(fl_feedback *feedback, const fl_report *report)
{
    /* Moving the rest up only once half is spent costs a constant time for each report. */
    fl_packed *queue = &feedback->queue;
    if (feedback->queue_start > queue->size / 2) {
        queue->size -= feedback->queue_start;
        memmove(queue->bytes, queue->bytes + feedback->queue_start, queue->size);
        feedback->queue_start = 0;
    }
    const uint32_t size = (uint32_t)fadelink__report__get_packed_size(report);
    memcpy(fl_packed_extend(queue, sizeof size), &size, sizeof size);
    fl_packed_add(queue, &report->base);
    feedback->reports++;
}

uint64_t fl_feedback_ready(const fl_feedback *feedback)
{
    return feedback->reports + feedback->delay_frames - feedback->frames;
}

const fl_report *fl_feedback_next(fl_feedback *feedback)
{
    assert(fl_feedback_ready(feedback) > 0);
    if (feedback->frames++ < feedback->delay_frames)
        return NULL;
    const uint8_t *entry = feedback->queue.bytes + feedback->queue_start;
    uint32_t size;
    memcpy(&size, entry, sizeof size);
    feedback->queue_start += sizeof size + size;

    fl_unpacked_free(feedback->current);
    feedback->current = fl_unpack(&fadelink__report__descriptor, entry + sizeof size, size);
    if (!feedback->current)
        fl_out_of_memory();
    return feedback->current;
}
