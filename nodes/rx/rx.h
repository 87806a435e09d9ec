/* The receiver's core: a frame period of samples in, a report out. It does no I/O, and knows only
 * the samples and the link's fixed settings. */
#pragma once

#include "nodes/base/error.h"
#include "nodes/base/maths/cf32.h"
#include "proto/messages.h"

typedef struct fl_rx fl_rx;

/* What `sync: ideal` is told about one period. */
typedef struct {
    const fl_cf32 *gains;   /* the channel's complex gain at each of the period's samples */
    uint64_t delay_samples; /* the channel's */
    uint32_t mode;          /* of the frame that ends in this period; FL_NO_MODE before the first */
    double power_db;        /* of that frame */
} fl_rx_truth;

/* The link's settings must outlive the core. */
fl_rx *fl_rx_create(const fl_link *link, const Fadelink__Receiver *settings, fl_error *error);
void fl_rx_destroy(fl_rx *rx);

/* Takes the next period's frame_symbols samples. The truth is NULL unless sync is ideal. The
 * record, which holds the report, lasts until the next call. */
const fl_rx_record *fl_rx_step(fl_rx *rx, const fl_cf32 *samples, const fl_rx_truth *truth);

/* How many samples into the last period its frame ended; 0 if none has been found yet. */
size_t fl_rx_frame_end(const fl_rx *rx);
