/* A gr-zeromq message. Its tags must lie within its header, and survive being written again. */
#include <string.h>

#include "nodes/base/memory.h"
#include "tests/fuzz/fuzz.h"
#include "tools/radio/zeromq/tags.h"

enum {
    FIRST_SAMPLE = 1000
};

static void require_round_trip(const fl_tag_list *list, size_t header_bytes)
{
    const fl_chunk chunk = {
        .first_sample = FIRST_SAMPLE, .tags = list->tags, .tag_count = list->count};
    REQUIRE(fl_tag_header_bytes(&chunk) == header_bytes);
    uint8_t *header = fl_alloc(header_bytes, 1);
    fl_tag_header_write(&chunk, header);

    fl_error error = {0};
    fl_tag_list again = {0};
    size_t used;
    REQUIRE_DONE(fl_tag_header_read(header, header_bytes, FIRST_SAMPLE, &again, &used, &error),
                 &error);
    REQUIRE(used == header_bytes && again.count == list->count);
    for (size_t i = 0; i < list->count; i++) {
        const fl_tag *a = &list->tags[i], *b = &again.tags[i];
        REQUIRE(a->sample == b->sample && a->size == b->size);
        REQUIRE(memcmp(a->bytes, b->bytes, a->size) == 0);
    }
    free(again.tags);
    free(header);
}

void fuzz_tags(fuzz_input input)
{
    fl_error error = {0};
    fl_tag_list list = {0};
    size_t header_bytes;
    if (fl_tag_header_read(input.bytes, input.size, FIRST_SAMPLE, &list, &header_bytes, &error)) {
        REQUIRE(header_bytes <= input.size);
        for (const fl_tag *tag = list.tags; list.count && tag < list.tags + list.count; tag++)
            REQUIRE(tag->bytes + tag->size <= input.bytes + header_bytes);
        require_round_trip(&list, header_bytes);
    } else {
        fuzz_require_refusal(&error, FL_BAD_INPUT);
    }
    free(list.tags);
}
