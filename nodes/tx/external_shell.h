/* `adapt: external`: puts each report to a controller in another program, and hands its checked
 * answer to the core. The transmitter's shell and the in-process loop both ask through this. */
#pragma once

#include "nodes/tx/tx.h"
#include "nodes/wire/controller_line.h"

/* It starts zeroed. Unless the scenario says `adapt: external`, the calls do nothing. */
typedef struct {
    const Fadelink__Transmitter *settings;
    fl_tx *tx;
    fl_line *line;
} fl_external;

/* Starts or finds the controller, and greets it. The user must have allowed any command. Close it
 * even on failure. */
bool fl_external_open(fl_external *external, const fl_scenario *scenario, fl_tx *tx,
                      fl_wait_hook hook, fl_error *error);

/* Call it before each fl_tx_step, with the same report. */
bool fl_external_consult(fl_external *external, const fl_report *report, fl_error *error);

/* Unless the run is complete, the error says why not. Returns whether the run is still good. */
bool fl_external_close(fl_external *external, bool complete, fl_error *error);
