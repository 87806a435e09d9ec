#include "nodes/modem/payload/gaps.h"

#include <string.h>

#include "nodes/base/memory.h"

fl_gaps fl_gaps_create(uint64_t file_bytes)
{
    fl_gaps gaps = {fl_alloc(1, sizeof(fl_gap)), file_bytes > 0, 1, file_bytes};
    gaps.gaps[0].end = file_bytes;
    return gaps;
}

void fl_gaps_destroy(fl_gaps *gaps)
{
    free(gaps->gaps);
}

static size_t first_ending_after(const fl_gaps *gaps, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = gaps->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (gaps->gaps[middle].end > offset)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* Puts at most two gaps in the place of those from first up to after. */
static void replace(fl_gaps *gaps, size_t first, size_t after, const fl_gap *with, size_t count)
{
    if (gaps->count == gaps->capacity)
        gaps->gaps = fl_resize(gaps->gaps, gaps->capacity *= 2, sizeof(fl_gap));
    memmove(gaps->gaps + first + count, gaps->gaps + after, (gaps->count - after) * sizeof(fl_gap));
    memcpy(gaps->gaps + first, with, count * sizeof(fl_gap));
    gaps->count = gaps->count - (after - first) + count;
}

void fl_gaps_fill(fl_gaps *gaps, fl_file_segment segment)
{
    const uint64_t start = segment.offset, end = start + segment.length;
    const size_t first = first_ending_after(gaps, start);
    size_t after = first;
    for (; start < end && after < gaps->count && gaps->gaps[after].start < end; after++)
        gaps->missing_bytes -= gaps->gaps[after].end - gaps->gaps[after].start;
    if (after == first)
        return;

    const fl_gap sides[] = {{gaps->gaps[first].start, start}, {end, gaps->gaps[after - 1].end}};
    fl_gap left[FL_COUNT(sides)];
    size_t count = 0;
    for (const fl_gap *side = sides; side < sides + FL_COUNT(sides); side++) {
        if (side->start < side->end) {
            left[count++] = *side;
            gaps->missing_bytes += side->end - side->start;
        }
    }
    replace(gaps, first, after, left, count);
}
