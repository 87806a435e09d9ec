/* A run's real payload, as the launcher sees it. It opens the files, sockets or devices, leaves the
 * transmitter a descriptor to read, and is the far end for the frames that the receiver decodes.
 * Each function but the first takes NULL, for a run without one. */
#pragma once

#include "nodes/wire/transport/loop.h"
#include "tools/score/results.h"

typedef struct {
    fl_carried_kind kind;
    const char *from, *to; /* files or UDP addresses; for TUN, `from` names both devices */
    const char *out;       /* the folder for results, or NULL */
    bool insecure;         /* UDP may listen beyond loopback */
    uint32_t queue_bytes;
    double return_delay_s;
} fl_payload_options;

typedef struct fl_payload fl_payload;

/* Adds the payload to the scenario, which must outlive it. */
fl_payload *fl_payload_open(const fl_payload_options *options, fl_scenario *scenario,
                            fl_error *error);
void fl_payload_close(fl_payload *payload);

/* While it is attached, call fl_payload_serve after each wait. Once a file is across, the results
 * stop after the frame that completed it. */
void fl_payload_attach(fl_payload *payload, fl_loop *loop, fl_results *results);
void fl_payload_detach(fl_payload *payload, fl_loop *loop);
bool fl_payload_serve(fl_payload *payload, fl_error *error);

/* After the run: fails, saying how much is missing, if a file is not across. */
bool fl_payload_check(const fl_payload *payload, fl_error *error);
