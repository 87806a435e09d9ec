#include "tools/score/carried.h"

#include <inttypes.h>
#include <jansson.h>

void fl_carried_add(fl_carried *carried, const fl_scored_frame *frame)
{
    carried->resent_bytes += frame->resent_bytes;
    carried->forward.dropped += frame->datagrams_dropped - carried->dropped_by_transmitter;
    carried->dropped_by_transmitter = frame->datagrams_dropped;
}

bool fl_carried_is_live(const fl_carried *carried)
{
    return carried->kind == FL_CARRIED_UDP || carried->kind == FL_CARRIED_TUN;
}

bool fl_carried_fell_short(const fl_carried *carried)
{
    return carried->kind == FL_CARRIED_FILE && !carried->intact;
}

static json_t *traffic_json(const fl_traffic *traffic)
{
    return json_pack("{s:I, s:I, s:I, s:I}", "offered", (json_int_t)traffic->offered, "dropped",
                     (json_int_t)traffic->dropped, "delivered", (json_int_t)traffic->delivered,
                     "delivered_bytes", (json_int_t)traffic->delivered_bytes);
}

json_t *fl_carried_json(const fl_carried *carried)
{
    if (carried->kind == FL_CARRIED_NOTHING)
        return json_null();
    if (fl_carried_is_live(carried))
        return json_pack("{s:s, s:o, s:o}", "kind", carried->kind == FL_CARRIED_UDP ? "udp" : "tun",
                         "forward", traffic_json(&carried->forward), "back",
                         traffic_json(&carried->back));
    return json_pack("{s:s, s:b, s:I, s:I, s:I}", "kind", "file", "intact", carried->intact,
                     "bytes", (json_int_t)carried->file_bytes, "missing_bytes",
                     (json_int_t)carried->missing_bytes, "resent_bytes",
                     (json_int_t)carried->resent_bytes);
}

static fl_phrase traffic_phrase(const fl_traffic *traffic)
{
    return fl_phrase_of("%" PRIu64 " of %" PRIu64 " delivered (%" PRIu64 " bytes), %" PRIu64
                        " dropped by the queue",
                        traffic->delivered, traffic->offered, traffic->delivered_bytes,
                        traffic->dropped);
}

fl_phrase fl_carried_phrase(const fl_carried *carried)
{
    if (fl_carried_is_live(carried))
        return fl_phrase_of(
            "%s: %s; back: %s", carried->kind == FL_CARRIED_UDP ? "UDP datagrams" : "IP packets",
            traffic_phrase(&carried->forward).text, traffic_phrase(&carried->back).text);
    const fl_phrase fate = carried->intact ? fl_phrase_of("arrived intact")
                           : carried->missing_bytes
                               ? fl_phrase_of("%" PRIu64 " missing", carried->missing_bytes)
                               : fl_phrase_of("not kept");
    return fl_phrase_of("a file of %" PRIu64 " bytes, %s; %" PRIu64 " sent again",
                        carried->file_bytes, fate.text, carried->resent_bytes);
}
