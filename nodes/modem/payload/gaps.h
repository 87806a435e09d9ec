/* The parts of a file that have yet to arrive. Each gap but the last holds a segment that the
 * sender still remembers, so their number is bounded as the sender's memory is. */
#pragma once

#include "nodes/modem/payload/segment.h"

typedef struct {
    uint64_t start, end;
} fl_gap;

typedef struct {
    fl_gap *gaps; /* ascending; none is empty, and no two touch */
    size_t count, capacity;
    uint64_t missing_bytes;
} fl_gaps;

fl_gaps fl_gaps_create(uint64_t file_bytes);
void fl_gaps_destroy(fl_gaps *gaps);

/* The segment may overlap earlier ones in any way. */
void fl_gaps_fill(fl_gaps *gaps, fl_file_segment segment);
