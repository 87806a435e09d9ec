#include "tests/support/check.h"
#include "tools/score/out/sampler.h"

enum {
    CAPACITY = 100,
    COMMON = 3,
    RARE = 31,
    RARE_EVERY = 9973,
};

typedef struct {
    unsigned kind, place, number; /* in the stream; among its kind */
} item;

static fl_sampler *sample_of(unsigned length)
{
    fl_sampler *sampler = fl_sampler_create(CAPACITY, sizeof(item));
    for (unsigned place = 0; place < length; place++) {
        const unsigned kind = place % RARE_EVERY == RARE_EVERY - 1 ? RARE : COMMON;
        const unsigned number = (unsigned)fl_sampler_offered(sampler, kind);
        item *kept = fl_sampler_offer(sampler, kind);
        if (kept)
            *kept = (item){kind, place, number};
        assert_true(fl_sampler_count(sampler) <= CAPACITY);
    }
    return sampler;
}

static void a_stream_that_fits_is_kept_whole(void **state)
{
    fl_sampler *sampler = sample_of(CAPACITY);
    assert_int_equal(fl_sampler_count(sampler), CAPACITY);
    for (size_t i = 0; i < CAPACITY; i++)
        assert_int_equal(((const item *)fl_sampler_item(sampler, i))->place, i);
    fl_sampler_destroy(sampler);
}

/* The 20 rare items leave room for 80 of the 199980 others. A step of 2048 would keep 98 of those,
 * and one of 4096 keeps 49. */
static void rare_items_stay_and_common_ones_are_spread_evenly(void **state)
{
    fl_sampler *sampler = sample_of(200000);
    unsigned met[FL_SAMPLER_KINDS] = {0}, last_place = 0;
    for (size_t i = 0; i < fl_sampler_count(sampler); i++) {
        const item *kept = fl_sampler_item(sampler, i);
        assert_int_equal(kept->number, met[kept->kind]++ * (kept->kind == RARE ? 1 : 4096));
        assert_true(i == 0 || kept->place > last_place);
        last_place = kept->place;
    }
    assert_int_equal(met[RARE], 20);
    assert_int_equal(met[COMMON], 49);
    assert_int_equal(fl_sampler_offered(sampler, COMMON), 199980);
    fl_sampler_destroy(sampler);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stream_that_fits_is_kept_whole),
        cmocka_unit_test(rare_items_stay_and_common_ones_are_spread_evenly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
