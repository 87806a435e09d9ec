/* An even sample, of bounded size, from a stream of unknown length. Items have kinds. When the room
 * runs out, the kind that holds the most drops every other item, so rare kinds keep all of theirs.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    FL_SAMPLER_KINDS = 32,
};

typedef struct fl_sampler fl_sampler;

/* The capacity must exceed FL_SAMPLER_KINDS. */
fl_sampler *fl_sampler_create(size_t capacity, size_t item_size);
void fl_sampler_destroy(fl_sampler *sampler);

/* Where to put the stream's next item, or NULL if it is not wanted. */
void *fl_sampler_offer(fl_sampler *sampler, unsigned kind);

uint64_t fl_sampler_offered(const fl_sampler *sampler, unsigned kind);

/* The items kept, in the stream's order. */
size_t fl_sampler_count(const fl_sampler *sampler);
const void *fl_sampler_item(const fl_sampler *sampler, size_t index);
