#include "tools/score/out/sampler.h"

#include <assert.h>
#include <stdbool.h>
#include <string.h>

#include "nodes/base/memory.h"

/* A kind keeps the items whose number is a multiple of 2^halvings. */
typedef struct {
    uint64_t offered;
    size_t kept;
    unsigned halvings;
} share;

struct fl_sampler {
    size_t capacity, item_size, count;
    char *items;
    uint8_t *kinds; /* of each item */
    share shares[FL_SAMPLER_KINDS];
};

fl_sampler *fl_sampler_create(size_t capacity, size_t item_size)
{
    assert(capacity > FL_SAMPLER_KINDS);
    fl_sampler *sampler = fl_alloc(1, sizeof *sampler);
    sampler->capacity = capacity;
    sampler->item_size = item_size;
    sampler->items = fl_alloc(capacity, item_size);
    sampler->kinds = fl_alloc(capacity, sizeof *sampler->kinds);
    return sampler;
}

void fl_sampler_destroy(fl_sampler *sampler)
{
    if (!sampler)
        return;
    free(sampler->items);
    free(sampler->kinds);
    free(sampler);
}

static void halve_largest(fl_sampler *sampler)
{
    unsigned largest = 0;
    for (unsigned kind = 1; kind < FL_SAMPLER_KINDS; kind++)
        if (sampler->shares[kind].kept > sampler->shares[largest].kept)
            largest = kind;
    const size_t size = sampler->item_size;
    size_t count = 0, met = 0;
    for (size_t i = 0; i < sampler->count; i++) {
        if (sampler->kinds[i] == largest && met++ % 2)
            continue;
        memmove(sampler->items + count * size, sampler->items + i * size, size);
        sampler->kinds[count++] = sampler->kinds[i];
    }
    sampler->count = count;
    sampler->shares[largest].kept = (met + 1) / 2;
    sampler->shares[largest].halvings++;
}

static bool wants(const share *own, uint64_t number)
{
    return number % (UINT64_C(1) << own->halvings) == 0;
}

void *fl_sampler_offer(fl_sampler *sampler, unsigned kind)
{
    assert(kind < FL_SAMPLER_KINDS);
    share *own = &sampler->shares[kind];
    const uint64_t number = own->offered++;
    if (wants(own, number) && sampler->count == sampler->capacity)
        halve_largest(sampler);
    if (!wants(own, number))
        return NULL;
    own->kept++;
    sampler->kinds[sampler->count] = (uint8_t)kind;
    return sampler->items + sampler->count++ * sampler->item_size;
}

uint64_t fl_sampler_offered(const fl_sampler *sampler, unsigned kind)
{
    return sampler->shares[kind].offered;
}

size_t fl_sampler_count(const fl_sampler *sampler)
{
    return sampler->count;
}

const void *fl_sampler_item(const fl_sampler *sampler, size_t index)
{
    return sampler->items + index * sampler->item_size;
}
