/* The near end of a real payload, in one process as in three: it steps the transmitter's core, and
 * fills each frame from the file or the datagrams behind the scenario's descriptor. */
#pragma once

#include "nodes/modem/payload/fragments.h"
#include "nodes/modem/payload/selective_repeat.h"
#include "nodes/tx/tx.h"

typedef struct {
    const Fadelink__Payload *settings; /* NULL leaves the frames their random bytes */
    fl_repeater repeater;
    fl_fragmenter fragmenter;
    uint8_t *datagram, *copy; /* room for the one being read, and for a frame's payload */
} fl_near_end;

/* The scenario must outlive the near end, which never closes the descriptor. */
fl_near_end fl_near_end_open(const fl_scenario *scenario);
void fl_near_end_close(fl_near_end *near_end);

/* As fl_tx_step, but NULL if the file cannot be read. */
const fl_tx_record *fl_near_end_step(fl_near_end *near_end, fl_tx *core, const fl_report *report,
                                     fl_cf32 *samples, fl_error *error);
