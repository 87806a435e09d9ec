/* The receiver's lock. Only a CRC gains it or moves it to another mode; after that it holds for as
 * long as that mode's min-metric sum stays under its threshold, through frames that fail. */
#pragma once

#include "nodes/base/reason.h"
#include "nodes/modem/sync/metric_search.h"

typedef struct {
    bool locked;
    uint32_t mode; /* the last that a CRC confirmed */
    fl_reason reason;
} fl_lock;

/* Judges one frame, and leaves in lock->reason what changed, if anything. A mode that the receiver
 * was told, by the side channel or under ideal sync, needs no CRC. */
void fl_lock_update(fl_lock *lock, const fl_reading *reading, size_t symbols, uint32_t told_mode);
