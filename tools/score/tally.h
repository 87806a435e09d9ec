/* Running totals over consecutive frames, a whole run or a window of it, and the table of the
 * figures that follow from them. The summary and the expectations both read that table. */
#pragma once

#include "nodes/base/time/timing.h"
#include "nodes/modem/mode.h"
#include "tools/score/frame.h"

/* The link has recovered once it delivers this many frames in a row. */
enum {
    FL_RECOVERY_FRAMES = 10,
};

typedef struct {
    double symbol_rate_bd, frame_symbols, from_sample;
    double wall_seconds_per_frame; /* 0 until the run has ended */

    uint64_t frames, frames_lost, frames_wrong;
    uint64_t bits, bit_errors, bits_delivered;
    uint64_t side_bits, side_bit_errors, messages_sent, messages_received;
    double oracle_bits;
    uint64_t mode_switches, mode_frames[FL_MODES + 1];
    uint64_t hypotheses, sync_losses, lost_in_a_row, worst_outage_frames;
    uint64_t delivered_in_a_row;
    bool recovered;
    double recovery_s;
    double power, power_sum; /* linear: the latest frame's, and the total */
    uint64_t hash;
} fl_tally;

fl_tally fl_tally_start(const fl_timing *timing, uint64_t from_sample);
void fl_tally_add(fl_tally *tally, const fl_scored_frame *frame);
double fl_tally_share(const fl_tally *tally, uint32_t mode);

typedef enum {
    FL_LISTED_ALWAYS,
    FL_LISTED_IF_ANY, /* the text form leaves out a zero */
    FL_LISTED_NEVER,  /* only expectations use it */
} fl_listing;

typedef struct {
    const char *name;
    fl_value_kind kind;
    fl_listing listing;
    double (*get)(const fl_tally *tally); /* NULL for the shares and the digest */
    const char *help;
} fl_figure;

extern const fl_figure fl_figures[];
extern const size_t fl_figure_count;

/* NULL if there is no such figure. */
const fl_figure *fl_figure_named(const char *name);

bool fl_figure_is_recovery(const fl_figure *figure);
