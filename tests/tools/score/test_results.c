#include "nodes/base/memory.h"
#include "tests/tools/score/made_up_link.h"

static double figure(const fl_summary *summary, const char *name)
{
    return fl_figure_named(name)->get(&summary->tally);
}

static void figures_match_a_count_by_hand(void **state)
{
    made_up_link link;
    describe(&link, 100);
    start(&link);
    const fl_summary *summary = play(&link, 100, bad_day);
    const struct {
        const char *name;
        double value;
    } expected[] = {
        {"frames", 100},      {"frames_lost", 6},
        {"fer", 0.06},        {"frames_wrong", 0},
        {"bits", 95 * 800},   {"bit_errors", 3},
        {"ber", 3.0 / 76000}, {"goodput_bps", 94 * 800 / 0.1},
        {"mode_switches", 1}, {"mean_power_db", 10 * log10(0.64)},
        {"sync_losses", 1},   {"worst_outage_frames", 5},
        {"wall_seconds", 2},  {"symbols_per_second", 50000},
    };
    for (size_t i = 0; i < FL_COUNT(expected); i++)
        assert_near(figure(summary, expected[i].name), expected[i].value, 1e-8);
    assert_near(fl_tally_share(&summary->tally, QAM16), 0.4, 0);
    assert_near(fl_results_progress(link.results).snr_db, 10, 1e-12);
    assert_true(summary->complete && summary->passed);
    fl_results_destroy(link.results);
}

static void fool_the_crc(records *frame, uint64_t index)
{
    frame->payload[0] ^= index == 1;
    frame->report.frame_number += index == 2;
    frame->report.mode += index == 3;
    frame->rx.payload.len -= index == 4;
}

static void a_good_crc_is_not_enough(void **state)
{
    made_up_link link;
    describe(&link, 66000); /* past the wrap of the frame number */
    start(&link);
    const fl_summary *summary = play(&link, 66000, fool_the_crc);
    assert_int_equal(summary->tally.frames_lost, 4);
    assert_int_equal(summary->tally.frames_wrong, 4);
    fl_results_destroy(link.results);
}

static uint64_t hash_of(mishap *change)
{
    made_up_link link;
    describe(&link, 100);
    start(&link);
    const uint64_t hash = play(&link, 100, change)->tally.hash;
    fl_results_destroy(link.results);
    return hash;
}

static void nudge_one_metric(records *frame, uint64_t index)
{
    if (index == 50)
        frame->report.metric_sum = nextafter(frame->report.metric_sum, 0);
}

static void reword(records *frame, uint64_t index)
{
    frame->tx.reason = frame->rx.reason = "other words";
    frame->tx.power_db = -0.0;
}

static void the_digest_covers_every_bit_but_no_words(void **state)
{
    assert_int_not_equal(hash_of(nudge_one_metric), hash_of(NULL));
    assert_int_equal(hash_of(reword), hash_of(NULL));
}

static void silence(records *frame, uint64_t index)
{
    frame->channel.noise = 0;
}

/* Worked out from the layout in docs/results.md, with Python's struct module and libxxhash. Users
 * pin digests, so a change here needs a new FL_SIGNAL_MODEL. */
static void the_digest_is_as_documented(void **state)
{
    assert_string_equal(fl_digest_phrase(hash_of(silence)).text, "1-9a53b19034af5602");
}

static void nodes_may_run_ahead_across_a_delay(void **state)
{
    made_up_link link;
    describe(&link, 100);
    link.channel.delay_s = 2.5e-3;
    start(&link);
    records frame;
    make_good(&frame, &link, 0);
    for (frame.report.period = 0; frame.report.period < 3; frame.report.period++)
        assert_true(fl_results_add_rx(link.results, &frame.rx, &link.error));
    /* The transmitter is three times as fast, so its queue grows while it wraps; it ends in filler.
     */
    for (uint64_t index = 0; index < 300; index++) {
        make_good(&frame, &link, index);
        bad_day(&frame, index);
        assert_true(fl_results_add_tx(link.results, &frame.tx, &link.error));
        make_good(&frame, &link, index / 3);
        bad_day(&frame, index / 3);
        if (index % 3 == 1)
            assert_true(fl_results_add_rx(link.results, &frame.rx, &link.error));
        if (index % 3 == 2)
            assert_true(fl_results_add_channel(link.results, &frame.channel, &link.error));
    }
    assert_int_equal(fl_results_summary(link.results)->tally.hash, hash_of(bad_day));
    fl_results_destroy(link.results);
}

static void bad_records_break_the_run(void **state)
{
    made_up_link link;
    describe(&link, 100);
    start(&link);
    records frame;
    make_good(&frame, &link, 1);
    assert_false(fl_results_add_tx(link.results, &frame.tx, &link.error));
    assert_contains(link.error.message, "transmitter sent its record of frame 1 when 0 was due");
    assert_int_equal(link.error.status, FL_RUN_BROKE);

    make_good(&frame, &link, 0);
    frame.tx.mode = frame.report.mode = FL_MODES + 1;
    frame.channel.gain = NAN;
    assert_false(fl_results_add_tx(link.results, &frame.tx, &link.error));
    assert_false(fl_results_add_channel(link.results, &frame.channel, &link.error));
    assert_false(fl_results_add_rx(link.results, &frame.rx, &link.error));
    frame.rx.report = NULL;
    assert_false(fl_results_add_rx(link.results, &frame.rx, &link.error));
    fl_results_destroy(link.results);
}

static char *printed(const made_up_link *link, void (*print)(const fl_results *, FILE *))
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    print(link->results, stream);
    fclose(stream);
    return text;
}

static void a_run_of_no_frames_has_not_passed(void **state)
{
    made_up_link link;
    describe(&link, 100);
    start(&link);
    assert_false(play(&link, 0, NULL)->passed);
    char *json = printed(&link, fl_results_print_json),
         *text = printed(&link, fl_results_print_text);
    assert_contains(json, "\"complete\": false");
    assert_contains(json, "\"fer\": null");
    assert_contains(text, "Incomplete: the run stopped after 0 of 100 frames");
    free(json);
    free(text);
    fl_results_destroy(link.results);
}

static void note(void *context, const fl_happening *happening)
{
    fl_phrase_add(context, "%g %d %s; ", happening->time_s * 1e3, (int)happening->frame,
                  fl_happening_name(happening->kind));
}

static void events_come_in_time_order_across_a_delay(void **state)
{
    made_up_link link;
    describe(&link, 100);
    link.channel.delay_s = 39.5e-3;
    fl_event burst = {
        .setting = FL_SETTING(LOSS), .value = 30, .at_sample = 60000, .for_samples = 4000};
    link.scenario.timeline = (fl_event *[]){&burst};
    link.scenario.n_timeline = 1;
    start(&link);
    fl_phrase heard = {""};
    fl_results_observe(link.results, (fl_observer){.happening = note, .context = &heard});
    play(&link, 100, bad_day);
    assert_string_equal(heard.text, "41 0 lock; 60 20 scripted; 60 60 mode; 61 20 lock_lost; "
                                    "64 24 burst_end; 66 25 lock; ");
    fl_results_destroy(link.results);
}

static void flap(records *frame, uint64_t index)
{
    frame->tx.mode = frame->report.mode = index / 7 % 2 ? QAM16 : PSK8;
    frame->tx.power_db = -(double)(index % 5);
    frame->tx.reason =
        "a reason \033[2J that is long enough to go on past the right-hand edge of the page";
    if (index % 100 == 0 || (index > 15000 && index < 15050))
        make_unlocked(frame);
}

static void a_long_story_fits_a_screen_and_keeps_the_worst_outage(void **state)
{
    made_up_link link;
    describe(&link, 20000);
    start(&link);
    play(&link, 20000, flap);
    setenv("LC_ALL", "C", 1);
    char *text = printed(&link, fl_results_print_text);
    assert_contains(text, "50 frames (50 ms)");
    assert_contains(text, "events.csv");
    size_t lines = 0, column = 0;
    for (const char *at = text; *at; at++) {
        lines += *at == '\n';
        column = *at == '\n' ? 0 : column + 1;
        assert_true(column <= 100 && (*at == '\n' || (*at >= ' ' && *at <= '~')));
    }
    assert_in_range(lines, 20, 50);
    free(text);
    fl_results_destroy(link.results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(figures_match_a_count_by_hand),
        cmocka_unit_test(a_good_crc_is_not_enough),
        cmocka_unit_test(the_digest_covers_every_bit_but_no_words),
        cmocka_unit_test(the_digest_is_as_documented),
        cmocka_unit_test(nodes_may_run_ahead_across_a_delay),
        cmocka_unit_test(bad_records_break_the_run),
        cmocka_unit_test(a_run_of_no_frames_has_not_passed),
        cmocka_unit_test(events_come_in_time_order_across_a_delay),
        cmocka_unit_test(a_long_story_fits_a_screen_and_keeps_the_worst_outage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
