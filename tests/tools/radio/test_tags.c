#include <string.h>

#include "nodes/base/memory.h"
#include "tests/support/check.h"
#include "tools/radio/zeromq/tags.h"

/* One tag on sample 7 of a message that starts at 5. Its value is GNU Radio's own serialisation of
 * the dictionary {a: 1}. */
static const uint8_t header[] = "\xf0\x5f\x01"
                                "\x05\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\0\x07\0\0\0\0\0\0\0"
                                "\x02\0\x01k"
                                "\x09\x07\x02\0\x01\x61\x03\0\0\0\x01\x06"
                                "\x01";

enum {
    HEADER_BYTES = sizeof header - 1,
    VALUE_AT = 31,
};

static bool is_read(const uint8_t *message, size_t size, size_t *used)
{
    uint8_t *copy = memcpy(fl_alloc(size, 1), message, size);
    fl_tag_list list = {0};
    const bool sound = fl_tag_header_read(copy, size, 100, &list, used, &(fl_error){0});
    assert_true(!sound || (list.count == 1 && list.tags[0].sample == 102));
    free(list.tags);
    free(copy);
    return sound;
}

static void a_header_is_read_only_if_whole(void **state)
{
    size_t used;
    for (size_t size = 0; size < HEADER_BYTES; size++)
        assert_false(is_read(header, size, &used));
    assert_true(is_read(header, HEADER_BYTES, &used));
    assert_int_equal(used, HEADER_BYTES);
}

/* A million pairs, each the first part of the one before, and then all their leaves. */
static void nesting_needs_no_stack(void **state)
{
    const size_t depth = 1000000, size = VALUE_AT + 2 * depth + 2;
    uint8_t *message = memcpy(fl_alloc(size, 1), header, VALUE_AT);
    memset(message + VALUE_AT, 0x07, depth);
    size_t used;
    assert_true(is_read(message, size, &used));
    assert_int_equal(used, size);
    free(message);
}

static void samples_that_begin_like_a_header_are_samples(void **state)
{
    const uint8_t samples[32] = {0xf0, 0x5f, 0x01};
    assert_false(fl_has_tag_header(samples, sizeof samples));
    assert_true(fl_has_tag_header(samples, 19 + 8));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_header_is_read_only_if_whole),
        cmocka_unit_test(nesting_needs_no_stack),
        cmocka_unit_test(samples_that_begin_like_a_header_are_samples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
