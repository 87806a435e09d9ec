#include "nodes/modem/payload/selective_repeat.h"

#include "nodes/modem/packet.h"

typedef struct {
    uint64_t frame;
    fl_file_segment segment;
} flight;

fl_repeater fl_repeater_create(uint64_t file_bytes)
{
    return (fl_repeater){
        .file_bytes = file_bytes,
        .in_flight = {.item_size = sizeof(flight)},
        .lost = {.item_size = sizeof(fl_file_segment)},
        .doubted = {.item_size = sizeof(fl_file_segment)},
    };
}

void fl_repeater_destroy(fl_repeater *repeater)
{
    fl_queue_release(&repeater->in_flight);
    fl_queue_release(&repeater->lost);
    fl_queue_release(&repeater->doubted);
}

/* Moves the segments of the frames before `end` to a queue, or forgets them if that is NULL. */
static void settle(fl_repeater *repeater, uint64_t end, fl_queue *fate)
{
    for (const flight *oldest;
         (oldest = fl_queue_peek(&repeater->in_flight)) && oldest->frame < end;) {
        if (fate)
            fl_queue_push(fate, &oldest->segment);
        fl_queue_pop(&repeater->in_flight);
    }
}

static void take_report(fl_repeater *repeater, const fl_report *report)
{
    if (report->crc_ok) {
        repeater->delay_known = true;
        repeater->delay_frames = (report->period - report->frame_number) & FL_NUMBER_MASK;
    }
    /* Until then, only a frame older than the longest delay is sure to have ended. */
    const uint64_t delay = repeater->delay_known ? repeater->delay_frames : FL_NUMBER_MASK;
    if (report->period < delay)
        return;
    const uint64_t frame = report->period - delay;
    settle(repeater, frame, &repeater->lost);
    settle(repeater, frame + 1,
           report->crc_ok  ? NULL
           : report->blank ? &repeater->doubted
                           : &repeater->lost);
}

/* NULL if it is the turn of new bytes, or there is nothing to send. */
static fl_queue *queue_to_resend(fl_repeater *repeater, const fl_report *report)
{
    if (repeater->lost.count)
        return &repeater->lost;
    if (repeater->next_offset < repeater->file_bytes && repeater->doubted.count < FL_MOST_DOUBTED)
        return NULL;
    /* If no report has ever got through, none may come: the file goes round again. */
    const flight *oldest = fl_queue_peek(&repeater->in_flight);
    if (oldest && !repeater->doubted.count && !repeater->delay_known && report && report->blank)
        settle(repeater, oldest->frame + 1, &repeater->doubted);
    return repeater->doubted.count ? &repeater->doubted : NULL;
}

/* Takes what fits from the front of the rest. */
static fl_file_segment cut(fl_file_segment *rest, size_t payload_bytes)
{
    const size_t room = fl_file_segment_room(rest->offset, payload_bytes);
    const fl_file_segment front = {rest->offset, rest->length < room ? rest->length : room};
    rest->offset += front.length;
    rest->length -= front.length;
    return front;
}

fl_file_segment fl_repeater_next(fl_repeater *repeater, const fl_report *report,
                                 size_t payload_bytes, bool *resent)
{
    if (report)
        take_report(repeater, report);
    fl_queue *again = queue_to_resend(repeater, report);
    fl_file_segment unsent = {repeater->next_offset, repeater->file_bytes - repeater->next_offset};
    fl_file_segment *rest = again ? fl_queue_peek(again) : &unsent;
    const flight sent = {repeater->frames++, cut(rest, payload_bytes)};

    repeater->next_offset = unsent.offset;
    if (again && !rest->length)
        fl_queue_pop(again);
    if (sent.segment.length)
        fl_queue_push(&repeater->in_flight, &sent);
    *resent = again != NULL;
    return sent.segment;
}
