/* A run's results: the nodes' records go in; the summary, the verdict and the files of --out come
 * out. Memory stays flat however long the run. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "nodes/base/error.h"
#include "proto/messages.h"
#include "tools/score/out/folder.h"
#include "tools/score/summary/summary.h"

typedef struct fl_results fl_results;

/* How far the run has been scored, and how the link is doing there. */
typedef struct {
    uint64_t frames, frames_lost;
    uint32_t mode;
    double power_db, snr_db;
} fl_progress;

/* Claims the folder, unless that is NULL. The scenario must outlive the results. */
fl_results *fl_results_create(const fl_scenario *scenario, const char *folder, fl_error *error);
void fl_results_destroy(fl_results *results);

/* With a folder, call this before the first record. Until then an earlier run's files are whole. */
bool fl_results_start_files(fl_results *results, fl_error *error);

/* Puts scenario.yaml and its traces in the folder, if there is one. The writer is fl_scenario_save,
 * which lives in a library that depends on this one. */
bool fl_results_save_scenario(fl_results *results, fl_scenario_writer *writer, fl_error *error);

/* Hears of each frame as it is scored, and of each happening in time order. Either function may be
 * NULL; what it is handed lasts only for the call. */
typedef struct {
    void (*frame)(void *context, const fl_scored_frame *frame);
    fl_event_sink *happening;
    void *context;
} fl_observer;

void fl_results_observe(fl_results *results, fl_observer observer);

/* A recorder is a second observer, which is also handed each of the receiver's records, with its
 * samples. A failure there ends the run. */
typedef bool fl_record_taker(void *context, const fl_rx_record *record, fl_error *error);
void fl_results_record(fl_results *results, fl_observer recorder, fl_record_taker *take_samples);
bool fl_results_are_recorded(const fl_results *results);

/* The far end of a real payload. It is handed each of the receiver's records just before the
 * scorer joins it to the others, and keeps the returned figures up to date. */
fl_carried *fl_results_carry(fl_results *results, fl_record_taker *take, void *context);

/* Each node's records come in order, but one node's may run ahead of another's. Filler is
 * ignored. These fail on a record that is missing or malformed, or a file that cannot be written.
 */
bool fl_results_add_tx(fl_results *results, const fl_tx_record *record, fl_error *error);
bool fl_results_add_channel(fl_results *results, const fl_channel_record *record, fl_error *error);
bool fl_results_add_rx(fl_results *results, const fl_rx_record *record, fl_error *error);

/* Notes an event given by hand, which must outlive the results. Call it before adding its node's
 * records of the event's sample. */
void fl_results_add_event(fl_results *results, const fl_event *event);

/* Ends the run early, after so many frames, of which none past these may have been scored. The
 * expectations that needed more stay unfinished; `forever`, or a file that is across, needs no more
 * than it gets. */
void fl_results_stop_after(fl_results *results, uint64_t frames);

fl_progress fl_results_progress(const fl_results *results);

/* The figures so far and, after fl_results_finish, the verdicts. */
const fl_summary *fl_results_summary(const fl_results *results);

/* Judges the expectations and completes the files. If frames are missing, the results are marked
 * incomplete. */
bool fl_results_finish(fl_results *results, double wall_seconds, fl_error *error);

/* After fl_results_finish. A run that stopped early may have neither passed nor failed. */
bool fl_results_failed(const fl_results *results);
void fl_results_print_json(const fl_results *results, FILE *stream);
void fl_results_print_text(const fl_results *results, FILE *stream);
