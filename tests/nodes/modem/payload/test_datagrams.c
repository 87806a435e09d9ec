#include <string.h>

#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/modem/packet.h"
#include "nodes/modem/payload/fragments.h"
#include "tests/support/check.h"

static const fl_random contents = {1, FL_STREAM_PAYLOAD};

/* The datagrams that should come out, in order. Each one's size picks its bytes. */
typedef struct {
    const size_t *sizes;
    size_t count, seen;
} expected;

static void check_datagram(void *context, const uint8_t *bytes, size_t size)
{
    expected *due = context;
    assert_true(due->seen < due->count);
    assert_int_equal(size, due->sizes[due->seen++]);
    uint8_t sent[FL_MAX_DATAGRAM_BYTES];
    fl_random_bytes(contents, size, sent, size);
    assert_memory_equal(bytes, sent, size);
}

static void carry(const size_t *sizes, size_t count, size_t payload_bytes, uint32_t lost_frame,
                  expected due)
{
    fl_fragmenter fragmenter = {.queue = fl_datagram_queue_create(1 << 20)};
    fl_defragmenter defragmenter = {0};
    uint8_t bytes[FL_MAX_DATAGRAM_BYTES];
    for (size_t i = 0; i < count; i++) {
        fl_random_bytes(contents, sizes[i], bytes, sizes[i]);
        fl_datagram_queue_push(&fragmenter.queue, bytes, sizes[i], 0);
    }
    for (uint32_t frame = 0; fragmenter.queue.waiting.count; frame++) {
        fl_fragmenter_fill(&fragmenter, memset(bytes, 0xc0, payload_bytes), payload_bytes);
        if (frame != lost_frame)
            fl_defragmenter_take(&defragmenter, frame & FL_NUMBER_MASK, bytes, payload_bytes,
                                 check_datagram, &due);
    }
    assert_int_equal(due.seen, due.count);
    fl_datagram_queue_destroy(&fragmenter.queue);
}

static void any_datagram_crosses_any_frames(void **state)
{
    const size_t sizes[] = {0, 1, 0, 97, 98, 99, 1500, 16383, 16384, FL_MAX_DATAGRAM_BYTES, 5};
    const size_t payloads[] = {3, 4, 5, 100, 101, 1234, 16386, 60000};
    for (size_t i = 0; i < FL_COUNT(payloads); i++)
        carry(sizes, FL_COUNT(sizes), payloads[i], UINT32_MAX,
              (expected){sizes, FL_COUNT(sizes), 0});
}

static void a_lost_frame_takes_only_its_own(void **state)
{
    /* In frames of 100 bytes, the second holds the end of 120, all of 10 and the start of 60. The
     * fourth holds only the middle of 300. */
    const size_t sizes[] = {30, 120, 10, 60, 20, 300, 7};
    carry(sizes, FL_COUNT(sizes), 100, 1, (expected){(size_t[]){30, 20, 300, 7}, 4, 0});
    carry(sizes, FL_COUNT(sizes), 100, 3, (expected){(size_t[]){30, 120, 10, 60, 20, 7}, 6, 0});
}

static void nonsense_delivers_nothing(void **state)
{
    fl_defragmenter defragmenter = {0};
    expected nothing = {0};
    const uint8_t too_long[] = {0xc0, 3, 1, 2}, never_begun[] = {0x40, 2, 1, 2};
    fl_defragmenter_take(&defragmenter, 0, too_long, 4, check_datagram, &nothing);
    fl_defragmenter_take(&defragmenter, 1, never_begun, 4, check_datagram, &nothing);

    /* Five fragments of 16,383 bytes are more than any datagram. */
    const uint8_t headers[] = {0xbf, 0x3f, 0x3f, 0x3f, 0x7f};
    uint8_t payload[2 + 16383] = {0, 0xff};
    for (uint32_t i = 0; i < FL_COUNT(headers); i++) {
        payload[0] = headers[i];
        fl_defragmenter_take(&defragmenter, 2 + i, payload, sizeof payload, check_datagram,
                             &nothing);
    }
    assert_false(defragmenter.open);
}

static void a_full_queue_drops_the_newest_and_counts_it(void **state)
{
    const uint8_t bytes[100] = {0};
    fl_datagram_queue queue = fl_datagram_queue_create(3 * (100 + FL_DATAGRAM_CHARGE_BYTES));
    for (uint64_t stamp = 0; stamp < 5; stamp++)
        fl_datagram_queue_push(&queue, bytes, 100, stamp);
    fl_datagram_queue_push(&queue, bytes, 0, 5);
    assert_int_equal(queue.dropped, 3);
    fl_datagram_queue_pop(&queue);
    fl_datagram_queue_push(&queue, bytes, 100, 6);
    const uint64_t kept[] = {1, 2, 6};
    for (size_t i = 0; i < FL_COUNT(kept); i++, fl_datagram_queue_pop(&queue))
        assert_int_equal(fl_datagram_queue_peek(&queue)->stamp, kept[i]);
    assert_null(fl_datagram_queue_peek(&queue));
    fl_datagram_queue_destroy(&queue);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_datagram_crosses_any_frames),
        cmocka_unit_test(a_lost_frame_takes_only_its_own),
        cmocka_unit_test(nonsense_delivers_nothing),
        cmocka_unit_test(a_full_queue_drops_the_newest_and_counts_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
