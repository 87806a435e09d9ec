#include "tools/radio/zeromq/tags.h"

#include <string.h>

#include "nodes/base/memory.h"

static const uint8_t magic[] = {0xf0, 0x5f, 0x01};

enum {
    FIXED_BYTES = sizeof magic + 2 * sizeof(uint64_t),
    LEAST_TAG_BYTES = sizeof(uint64_t) + 3,
    MAX_TAGS = 1 << 20,
};

/* The first byte of a serialised PMT. */
enum {
    PMT_TRUE,
    PMT_FALSE,
    PMT_SYMBOL,
    PMT_INT32,
    PMT_DOUBLE,
    PMT_COMPLEX,
    PMT_NULL,
    PMT_PAIR,
    PMT_VECTOR,
    PMT_DICT,
    PMT_UNIFORM_VECTOR,
    PMT_UINT64,
    PMT_TUPLE,
    PMT_INT64,
};

typedef struct {
    const uint8_t *next;
    size_t left;
    bool broken;
} reader;

static bool skip(reader *in, uint64_t bytes)
{
    in->broken |= bytes > in->left;
    if (in->broken)
        return false;
    in->next += bytes;
    in->left -= bytes;
    return true;
}

/* Numbers inside a PMT are big-endian, unlike those around it. */
static uint64_t take_big(reader *in, size_t bytes)
{
    const uint8_t *start = in->next;
    uint64_t number = 0;
    for (size_t i = skip(in, bytes) ? 0 : bytes; i < bytes; i++)
        number = number << 8 | start[i];
    return number;
}

static uint64_t take_native(reader *in)
{
    return __builtin_bswap64(take_big(in, sizeof(uint64_t)));
}

static void skip_uniform_vector(reader *in)
{
    /* Unsigned and signed integers of each width, then real and complex floats of two widths. */
    static const uint8_t item_bytes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16};
    const uint64_t type = take_big(in, 1) & 0x7f;
    const uint64_t items = take_big(in, 4);
    const uint64_t padding = take_big(in, 1);
    skip(in, type < FL_COUNT(item_bytes) ? padding + items * item_bytes[type] : UINT64_MAX);
}

/* Passes over one PMT's own bytes, and returns how many PMTs follow as its parts. */
static uint64_t skip_pmt(reader *in)
{
    switch (take_big(in, 1)) {
    case PMT_TRUE:
    case PMT_FALSE:
    case PMT_NULL:
        return 0;
    case PMT_PAIR:
    case PMT_DICT:
        return 2;
    case PMT_VECTOR:
    case PMT_TUPLE:
        return take_big(in, 4);
    case PMT_SYMBOL:
        skip(in, take_big(in, 2));
        return 0;
    case PMT_INT32:
        skip(in, 4);
        return 0;
    case PMT_DOUBLE:
    case PMT_UINT64:
    case PMT_INT64:
        skip(in, 8);
        return 0;
    case PMT_COMPLEX:
        skip(in, 16);
        return 0;
    case PMT_UNIFORM_VECTOR:
        skip_uniform_vector(in);
        return 0;
    default:
        in->broken = true;
        return 0;
    }
}

/* Counting the PMTs still to come needs no recursion, however deeply they nest. */
static void skip_pmts(reader *in, uint64_t count)
{
    while (count && !in->broken)
        count += skip_pmt(in) - 1;
}

bool fl_has_tag_header(const uint8_t *message, size_t size)
{
    if (size < FIXED_BYTES || memcmp(message, magic, sizeof magic) != 0)
        return false;
    uint64_t count;
    memcpy(&count, message + FIXED_BYTES - sizeof count, sizeof count);
    const size_t rest = size - FIXED_BYTES;
    return count ? count <= rest / LEAST_TAG_BYTES : size % sizeof(fl_cf32) != 0;
}

/* Tags on one sample keep their order. */
static int by_sample(const void *one, const void *other)
{
    const fl_tag *a = one, *b = other;
    if (a->sample != b->sample)
        return a->sample > b->sample ? 1 : -1;
    return (a->bytes > b->bytes) - (a->bytes < b->bytes);
}

bool fl_tag_header_read(const uint8_t *message, size_t size, uint64_t first_sample,
                        fl_tag_list *list, size_t *header_bytes, fl_error *error)
{
    reader in = {message, size, !fl_has_tag_header(message, size)};
    skip(&in, sizeof magic);
    const uint64_t their_first = take_native(&in);
    const uint64_t count = take_native(&in);
    in.broken |= count > MAX_TAGS;
    for (list->count = 0; list->count < count && !in.broken; list->count++) {
        const uint64_t sample = take_native(&in) - their_first + first_sample;
        const uint8_t *start = in.next;
        skip_pmts(&in, 3);
        list->tags = fl_grow(list->tags, list->count, sizeof *list->tags);
        list->tags[list->count] = (fl_tag){sample, start, (size_t)(in.next - start)};
    }
    if (in.broken)
        return fl_fail(error, FL_BAD_INPUT, "its header of tags is missing or malformed");
    if (list->count)
        qsort(list->tags, list->count, sizeof *list->tags, by_sample);
    *header_bytes = size - in.left;
    return true;
}

size_t fl_tag_header_bytes(const fl_chunk *chunk)
{
    size_t bytes = FIXED_BYTES;
    for (size_t i = 0; i < chunk->tag_count; i++)
        bytes += sizeof(uint64_t) + chunk->tags[i].size;
    return bytes;
}

static uint8_t *put(uint8_t *to, const void *bytes, size_t size)
{
    return (uint8_t *)memcpy(to, bytes, size) + size;
}

void fl_tag_header_write(const fl_chunk *chunk, uint8_t *header)
{
    const uint64_t numbers[] = {chunk->first_sample, chunk->tag_count};
    header = put(put(header, magic, sizeof magic), numbers, sizeof numbers);
    for (size_t i = 0; i < chunk->tag_count; i++) {
        const fl_tag *tag = &chunk->tags[i];
        header = put(put(header, &tag->sample, sizeof tag->sample), tag->bytes, tag->size);
    }
}
