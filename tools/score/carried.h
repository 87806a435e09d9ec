/* What became of a real payload, and how the summary tells it. */
#pragma once

#include "tools/score/frame.h"

typedef enum {
    FL_CARRIED_NOTHING,
    FL_CARRIED_FILE,
    FL_CARRIED_UDP,
    FL_CARRIED_TUN,
} fl_carried_kind;

/* Datagrams in one direction. Those neither dropped nor delivered were lost or are under way. */
typedef struct {
    uint64_t offered, dropped, delivered, delivered_bytes;
} fl_traffic;

typedef struct {
    fl_carried_kind kind;

    uint64_t file_bytes, missing_bytes, resent_bytes;
    bool intact; /* the whole file has been checked and given its name */

    fl_traffic forward, back;
    uint64_t dropped_by_transmitter; /* its part of forward.dropped */
} fl_carried;

void fl_carried_add(fl_carried *carried, const fl_scored_frame *frame);

bool fl_carried_is_live(const fl_carried *carried);

/* Whether there is a file that is not across. */
bool fl_carried_fell_short(const fl_carried *carried);

/* JSON's null if nothing was carried. */
struct json_t *fl_carried_json(const fl_carried *carried);
fl_phrase fl_carried_phrase(const fl_carried *carried);
