/* A file's segments over a made-up link, which loses frames and reports as each test says. */
#include <string.h>

#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/modem/packet.h"
#include "nodes/modem/payload/gaps.h"
#include "nodes/modem/payload/selective_repeat.h"
#include "tests/support/check.h"

enum {
    RING = 1024, /* more frames than any test has in flight */
    MOST_FRAMES = 1000000,
};

typedef struct {
    uint64_t file_bytes, feedback_frames, delay_frames;
    size_t least_payload, most_payload;
    double frame_loss, report_loss;
    uint64_t dead_until; /* every frame before this one is lost */
} trial;

typedef struct {
    uint64_t frames, missing_bytes, lost_bytes, resent_bytes;
    size_t most_remembered, most_gaps;
} outcome;

static double chance(fl_stream stream, uint64_t index)
{
    return fl_random_uniform((fl_random){1, stream}, index);
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static outcome transfer(trial link)
{
    fl_repeater repeater = fl_repeater_create(link.file_bytes);
    fl_gaps gaps = fl_gaps_create(link.file_bytes);
    fl_file_segment sent[RING];
    fl_report reports[RING];
    outcome seen = {0};
    for (uint64_t n = 0; gaps.missing_bytes && n < MOST_FRAMES; seen.frames = ++n) {
        const double spread = (double)(link.most_payload - link.least_payload);
        const size_t payload = link.least_payload + (size_t)(spread * chance(FL_STREAM_FADING, n));
        const bool first = n < link.feedback_frames;
        bool resent;
        const fl_file_segment segment = sent[n % RING] =
            fl_repeater_next(&repeater, first ? NULL : &reports[(n - link.feedback_frames) % RING],
                             payload, &resent);
        assert_true(segment.length <= fl_file_segment_room(segment.offset, payload));
        seen.resent_bytes += resent ? segment.length : 0;

        const uint64_t ending = n - link.delay_frames;
        const bool arrives = n >= link.delay_frames + link.dead_until &&
                             chance(FL_STREAM_NOISE, n) >= link.frame_loss;
        if (arrives)
            fl_gaps_fill(&gaps, sent[ending % RING]);
        else if (n >= link.delay_frames)
            seen.lost_bytes += sent[ending % RING].length;
        const bool blank = chance(FL_STREAM_FEEDBACK_LOSS, n) < link.report_loss;
        reports[n % RING] = (fl_report){.period = n, .blank = blank, .crc_ok = arrives && !blank};
        reports[n % RING].frame_number = arrives && !blank ? ending & FL_NUMBER_MASK : 0;

        seen.most_gaps = larger(seen.most_gaps, gaps.count);
        seen.most_remembered =
            larger(seen.most_remembered,
                   repeater.in_flight.count + repeater.lost.count + repeater.doubted.count);
    }
    seen.missing_bytes = gaps.missing_bytes;
    fl_gaps_destroy(&gaps);
    fl_repeater_destroy(&repeater);
    return seen;
}

static void a_clean_link_sends_nothing_twice(void **state)
{
    /* A header has two bytes up to offset 127, and three after it. */
    const outcome seen = transfer((trial){2 * 98 + 8 * 97, 10, 25, 100, .most_payload = 100});
    assert_int_equal(seen.frames, 10 + 25);
    assert_int_equal(seen.resent_bytes, 0);
}

static void only_what_was_lost_is_sent_again(void **state)
{
    /* The frame numbers wrap, the frames' sizes change, and the delay has to be learnt. */
    const outcome seen = transfer((trial){50000000, 10, 37, 20, 1200, 0.3, .dead_until = 500});
    assert_int_equal(seen.missing_bytes, 0);
    assert_true(seen.frames > FL_NUMBER_MASK);
    assert_int_equal(seen.resent_bytes, seen.lost_bytes);
}

static void memory_follows_the_round_trip(void **state)
{
    const outcome seen = transfer((trial){10000000, 10, 37, 100, 100, .frame_loss = 0.3});
    assert_int_equal(seen.missing_bytes, 0);
    /* A round trip is 47 frames. A longer header may cut a segment in two, and the first few
     * frames wait for the delay to be known. */
    assert_true(seen.most_remembered <= 2 * 47);
    assert_true(seen.most_gaps <= 2 * 47);
}

static void blank_reports_cost_time_but_no_bytes(void **state)
{
    const outcome seen = transfer((trial){10000000, 5, 3, 50, 500, 0.2, .report_loss = 0.5});
    assert_int_equal(seen.missing_bytes, 0);
    assert_true(seen.most_remembered <= 2 * FL_MOST_DOUBTED);
}

static void blank_reports_do_not_hold_up_new_bytes(void **state)
{
    const trial clean = {100000, 5, 3, 100, .most_payload = 100};
    trial deaf = clean;
    deaf.report_loss = 0.9;
    assert_true(transfer(deaf).frames <= transfer(clean).frames + 50);
}

static void without_any_report_the_file_goes_round(void **state)
{
    assert_int_equal(transfer((trial){100000, 5, 3, 100, 100, 0.2, .report_loss = 1}).missing_bytes,
                     0);
}

static void an_outage_longer_than_the_numbers_is_survived(void **state)
{
    const outcome seen = transfer((trial){20000000, 5, 3, 100, 100, .dead_until = 150000});
    assert_int_equal(seen.missing_bytes, 0);
    assert_true(seen.most_remembered <= FL_NUMBER_MASK + 100);
}

static void gaps_agree_with_a_flag_for_each_byte(void **state)
{
    bool arrived[2000] = {0};
    fl_gaps gaps = fl_gaps_create(sizeof arrived);
    for (uint64_t i = 0; i < 600; i++) {
        const fl_file_segment segment = {(uint64_t)(1980 * chance(FL_STREAM_NOISE, i)),
                                         (uint64_t)(21 * chance(FL_STREAM_FADING, i))};
        memset(arrived + segment.offset, true, segment.length);
        fl_gaps_fill(&gaps, segment);
        size_t missing = 0, runs = 0;
        for (size_t at = 0; at < sizeof arrived; at++) {
            missing += !arrived[at];
            runs += !arrived[at] && (at == 0 || arrived[at - 1]);
        }
        assert_int_equal(gaps.missing_bytes, missing);
        assert_int_equal(gaps.count, runs);
    }
    fl_gaps_destroy(&gaps);
}

static void a_header_is_two_varints(void **state)
{
    uint8_t payload[16];
    fl_file_segment read;
    /* 300 is the example in the Protocol Buffers encoding guide. */
    assert_ptr_equal(fl_file_segment_write((fl_file_segment){300, 13}, payload, 16), payload + 3);
    assert_memory_equal(payload, "\xac\x02\x0d", 3);
    assert_ptr_equal(fl_file_segment_read(&read, payload, 16, 313), payload + 3);
    assert_null(fl_file_segment_read(&read, payload, 16, 312));
    assert_null(fl_file_segment_read(&read, payload, 15, 313));

    const uint64_t far = UINT64_C(1) << 40;
    fl_file_segment_write((fl_file_segment){far, fl_file_segment_room(far, 16)}, payload, 16);
    assert_non_null(fl_file_segment_read(&read, payload, 16, 2 * far));
    assert_int_equal(read.offset, far);
    assert_int_equal(read.length, 16 - 6 - 1);
    assert_int_equal(fl_file_segment_room(far, 7), 0);
    assert_null(fl_file_segment_read(&read, memset(payload, 0xff, 16), 16, UINT64_MAX));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clean_link_sends_nothing_twice),
        cmocka_unit_test(only_what_was_lost_is_sent_again),
        cmocka_unit_test(memory_follows_the_round_trip),
        cmocka_unit_test(blank_reports_cost_time_but_no_bytes),
        cmocka_unit_test(blank_reports_do_not_hold_up_new_bytes),
        cmocka_unit_test(without_any_report_the_file_goes_round),
        cmocka_unit_test(an_outage_longer_than_the_numbers_is_survived),
        cmocka_unit_test(gaps_agree_with_a_flag_for_each_byte),
        cmocka_unit_test(a_header_is_two_varints),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
