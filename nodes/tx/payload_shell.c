#include "nodes/tx/payload_shell.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "nodes/base/memory.h"

/* Far more than the socket holds, yet a flood cannot keep a frame from leaving. */
enum {
    DATAGRAMS_PER_FRAME = 1 << 14,
};

fl_near_end fl_near_end_open(const fl_scenario *scenario)
{
    const Fadelink__Payload *settings = scenario->payload;
    if (!settings)
        return (fl_near_end){0};
    /* An external controller has no business with it. */
    fcntl(settings->descriptor, F_SETFD, FD_CLOEXEC);
    return (fl_near_end){
        .settings = settings,
        .repeater = fl_repeater_create(settings->file_bytes),
        .fragmenter = {.queue = fl_datagram_queue_create(settings->queue_bytes)},
        .datagram = fl_alloc(FL_MAX_DATAGRAM_BYTES, 1),
        .copy = fl_alloc(scenario->link->frame_symbols, 1),
    };
}

void fl_near_end_close(fl_near_end *near_end)
{
    free(near_end->copy);
    free(near_end->datagram);
    fl_datagram_queue_destroy(&near_end->fragmenter.queue);
    fl_repeater_destroy(&near_end->repeater);
}

static void fill_from_socket(fl_near_end *near_end, fl_tx_record *record)
{
    fl_datagram_queue *queue = &near_end->fragmenter.queue;
    for (int i = 0; i < DATAGRAMS_PER_FRAME; i++) {
        const ssize_t size = recv(near_end->settings->descriptor, near_end->datagram,
                                  FL_MAX_DATAGRAM_BYTES, MSG_DONTWAIT);
        if (size < 0)
            break;
        fl_datagram_queue_push(queue, near_end->datagram, (size_t)size, 0);
    }
    fl_fragmenter_fill(&near_end->fragmenter, record->payload.data, record->payload.len);
    record->datagrams_dropped = queue->dropped;
}

static bool fill_from_file(fl_near_end *near_end, const fl_report *report, fl_tx_record *record,
                           fl_error *error)
{
    bool resent;
    const fl_file_segment segment =
        fl_repeater_next(&near_end->repeater, report, record->payload.len, &resent);
    record->resent_bytes = resent ? (uint32_t)segment.length : 0;
    uint8_t *bytes = fl_file_segment_write(segment, record->payload.data, record->payload.len);
    const ssize_t got =
        pread(near_end->settings->descriptor, bytes, segment.length, (off_t)segment.offset);
    return got == (ssize_t)segment.length ||
           fl_fail(error, FL_RUN_BROKE, "cannot read the file to send: %s",
                   got < 0 ? strerror(errno) : "it has become shorter");
}

const fl_tx_record *fl_near_end_step(fl_near_end *near_end, fl_tx *core, const fl_report *report,
                                     fl_cf32 *samples, fl_error *error)
{
    if (!near_end->settings)
        return fl_tx_step(core, report, samples);
    uint8_t *payload;
    fl_tx_record *record = fl_tx_plan(core, report, &payload);
    /* Building the frame scrambles its payload in place, so the record needs a copy. */
    record->payload.len = record->payload_bytes;
    record->payload.data = memcpy(near_end->copy, payload, record->payload_bytes);
    if (near_end->settings->live)
        fill_from_socket(near_end, record);
    else if (!fill_from_file(near_end, report, record, error))
        return NULL;
    memcpy(payload, near_end->copy, record->payload_bytes);
    fl_tx_build(core, samples);
    return record;
}
