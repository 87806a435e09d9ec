/* The header that gr-zeromq's blocks put before their samples when they pass tags:
 *
 *     f0 5f, version 1, u64 index of the first sample, u64 count of tags
 *     for each tag: u64 index of its sample, then key, value and origin as serialised PMTs
 *
 * It does not state its length, so the PMTs must be walked to find where the samples begin. */
#pragma once

#include "tools/radio/stream.h"

/* The list starts zeroed, and is released with free(tags). */
typedef struct {
    fl_tag *tags;
    size_t count;
} fl_tag_list;

/* Whether a message opens with the header. For samples to pass as one, 24 bits would have to match,
 * and some 50 more to be zero. */
bool fl_has_tag_header(const uint8_t *message, size_t size);

/* Reads the header of a message whose first sample has this index in our own stream. The tags point
 * into the message. */
bool fl_tag_header_read(const uint8_t *message, size_t size, uint64_t first_sample,
                        fl_tag_list *list, size_t *header_bytes, fl_error *error);

size_t fl_tag_header_bytes(const fl_chunk *chunk);
void fl_tag_header_write(const fl_chunk *chunk, uint8_t *header);
