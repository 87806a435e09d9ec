#include "nodes/base/time/timeline.h"

#include "nodes/base/memory.h"
#include "tests/support/check.h"
#include "tests/support/script.h"

typedef struct {
    uint64_t sample;
    double value;
} point;

/* A timeline asked at these points alone must agree with one that was asked at every sample. */
static void check_points(const script *plan, fl_setting setting, const point *points, size_t count)
{
    fl_timeline *sparse = fl_timeline_create(&plan->scenario);
    fl_timeline *dense = fl_timeline_create(&plan->scenario);
    uint64_t sample = 0;
    for (const point *p = points; p < points + count; p++) {
        for (; sample < p->sample; sample++)
            fl_timeline_value(dense, setting, sample);
        const fl_segment expected = fl_timeline_segment(dense, setting, sample);
        const fl_segment segment = fl_timeline_segment(sparse, setting, sample);
        assert_memory_equal(&segment, &expected, sizeof segment);
        assert_in_range(sample, segment.start, segment.end - 1);

        const double value = fl_segment_value(segment, sample);
        if (isfinite(p->value))
            assert_near(value, p->value, 1e-12);
        else
            assert_true(isnan(p->value) ? isnan(value) : value == p->value);
    }
    fl_timeline_destroy(sparse);
    fl_timeline_destroy(dense);
}

#define assert_points(plan, name, ...)                                                             \
    check_points(plan, FL_SETTING(name), (point[]){__VA_ARGS__}, FL_COUNT(((point[]){__VA_ARGS__})))

static void steps_and_ramps_act_on_their_sample(void **state)
{
    script plan;
    script_start(&plan);
    plan.channel.loss_db = 1;
    script_add(&plan, EVENT(LOSS, 10, .value = 2));
    script_add(&plan, EVENT(LOSS, 20, .value = 12, .over_samples = 100));
    assert_points(&plan, LOSS, {0, 1}, {9, 1}, {10, 2}, {20, 2}, {21, 2.1}, {119, 11.9}, {120, 12},
                  {999, 12});
}

static void a_lasting_event_replaces_a_ramp(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan, EVENT(LOSS, 0, .value = 100, .over_samples = 100));
    script_add(&plan, EVENT(LOSS, 40, .value = 0, .over_samples = 10));
    assert_points(&plan, LOSS, {39, 39}, {40, 40}, {45, 20}, {50, 0}, {100, 0});
}

static void a_ramp_plays_on_beneath_a_burst(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan, EVENT(LOSS, 0, .value = 100, .over_samples = 100));
    script_add(&plan, EVENT(LOSS, 10, .value = -5, .for_samples = 10));
    script_add(&plan, EVENT(LOSS, 30, .value = -7, .for_samples = 20));
    script_add(&plan, EVENT(LOSS, 40, .value = 0, .over_samples = 20));
    assert_points(&plan, LOSS, {9, 9}, {10, -5}, {19, -5}, {20, 20}, {45, -7}, {50, 20}, {60, 0});
}

static void the_latest_running_burst_shows(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan, EVENT(LOSS, 10, .value = 1, .for_samples = 40));
    script_add(&plan, EVENT(LOSS, 20, .value = 2, .for_samples = 10));
    script_add(&plan, EVENT(LOSS, 40, .value = 5, .for_samples = 20, .over_samples = 4));
    assert_points(&plan, LOSS, {19, 1}, {20, 2}, {30, 1}, {41, 2}, {50, 5}, {59, 5}, {60, 0});
}

static void repeats_stop_at_their_count(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan,
               EVENT(LOSS, 5, .value = 3, .for_samples = 2, .every_samples = 10, .count = 3));
    assert_points(&plan, LOSS, {5, 3}, {7, 0}, {14, 0}, {15, 3}, {26, 3}, {27, 0}, {35, 0});
}

static void repeats_without_a_count_go_on(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan, EVENT(LOSS, 5, .value = 3, .for_samples = 2, .every_samples = 10));
    assert_points(&plan, LOSS, {1000004, 0}, {1000005, 3}, {1000007, 0});
}

static void a_burst_may_overlap_its_own_repeat(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan,
               EVENT(LOSS, 0, .value = 3, .for_samples = 25, .every_samples = 10, .count = 4));
    assert_points(&plan, LOSS, {25, 3}, {45, 3}, {54, 3}, {55, 0});
}

static void ramps_with_no_values_between_are_steps(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan, EVENT(SNR, 10, .value = 20, .over_samples = 10));
    script_add(&plan, EVENT(POWER, 10, .value = -3, .over_samples = 10));
    script_add(&plan, EVENT(MODE, 10, .value = 1));
    script_add(&plan, EVENT(MODE, 20, .value = 4, .over_samples = 10));
    script_add(&plan, EVENT(SNR, 30, .value = HUGE_VAL, .over_samples = 10));
    script_add(&plan, EVENT(POWER, 30, .value = NAN, .over_samples = 10));
    assert_points(&plan, SNR, {9, HUGE_VAL}, {10, 20}, {29, 20}, {30, HUGE_VAL});
    assert_points(&plan, POWER, {9, NAN}, {10, -3}, {30, NAN});
    assert_points(&plan, MODE, {9, NAN}, {19, 1}, {21, 4});
}

static Fadelink__Trace three_rows(void)
{
    static uint64_t offsets[] = {5, 10, 30};
    static double values[] = {1, 2, 3};
    return (Fadelink__Trace){
        .n_offset_samples = 3, .offset_samples = offsets, .n_values = 3, .values = values};
}

static void a_trace_holds_each_row(void **state)
{
    Fadelink__Trace trace = three_rows();
    script plan;
    script_start(&plan);
    plan.channel.loss_db = 7;
    script_add(&plan, EVENT(LOSS, 100, .trace = &trace));
    script_add(&plan, EVENT(LOSS, 108, .value = 9, .for_samples = 4));
    script_add(&plan, EVENT(LOSS, 500, .trace = &trace));
    script_add(&plan, EVENT(LOSS, 520, .value = 6));
    assert_points(&plan, LOSS, {104, 7}, {105, 1}, {110, 9}, {112, 2}, {129, 2}, {130, 3}, {504, 3},
                  {505, 1}, {520, 6}, {530, 6});
}

static void jumps_add_up(void **state)
{
    script plan;
    script_start(&plan);
    script_add(&plan, EVENT(PHASE_JUMP, 10, .value = 100, .every_samples = 10));
    script_add(&plan, EVENT(PHASE_JUMP, 12, .value = 5, .for_samples = 2));
    assert_points(&plan, PHASE_JUMP, {9, 0}, {10, 100}, {12, 105}, {14, 100}, {20, 200}, {40, 40});
}

static void occurrences_come_in_order(void **state)
{
    Fadelink__Trace trace = three_rows();
    script plan;
    script_start(&plan);
    script_add(&plan, EVENT(SNR, 0, .for_samples = 5, .every_samples = 10, .count = 2));
    script_add(&plan, EVENT(LOSS, 5, .trace = &trace));
    script_add(&plan, EVENT(PHASE_JUMP, 5, .value = 90));
    const fl_event *events = plan.events;
    const fl_occurrence expected[] = {{events, 0, false},     {events, 5, true},
                                      {events + 1, 5, false}, {events + 2, 5, false},
                                      {events, 10, false},    {events, 15, true}};

    fl_timeline *timeline = fl_timeline_create(&plan.scenario);
    fl_occurrence next;
    assert_false(fl_timeline_next(timeline, 0, &next));
    for (size_t i = 0; i < FL_COUNT(expected); i++) {
        assert_true(fl_timeline_next(timeline, expected[i].sample + 1, &next));
        assert_ptr_equal(next.event, expected[i].event);
        assert_int_equal(next.sample, expected[i].sample);
        assert_int_equal(next.reverts, expected[i].reverts);
    }
    assert_false(fl_timeline_next(timeline, UINT64_MAX, &next));
    fl_timeline_destroy(timeline);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_and_ramps_act_on_their_sample),
        cmocka_unit_test(a_lasting_event_replaces_a_ramp),
        cmocka_unit_test(a_ramp_plays_on_beneath_a_burst),
        cmocka_unit_test(the_latest_running_burst_shows),
        cmocka_unit_test(repeats_stop_at_their_count),
        cmocka_unit_test(repeats_without_a_count_go_on),
        cmocka_unit_test(a_burst_may_overlap_its_own_repeat),
        cmocka_unit_test(ramps_with_no_values_between_are_steps),
        cmocka_unit_test(a_trace_holds_each_row),
        cmocka_unit_test(jumps_add_up),
        cmocka_unit_test(occurrences_come_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
