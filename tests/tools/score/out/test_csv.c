#include <stdio.h>
#include <unistd.h>

#include "tests/support/check.h"
#include "tools/score/out/csv.h"

static void assert_file_holds(fl_csv *csv, FILE *file, const char *expected)
{
    fl_csv_flush(csv);
    assert_int_equal(fl_csv_failure(csv), 0);
    fl_csv_destroy(csv);
    char text[512] = "";
    assert_true(pread(fileno(file), text, sizeof text - 1, 0) > 0);
    assert_string_equal(text, expected);
    fclose(file);
}

static void numbers_are_short_and_gaps_are_empty(void **state)
{
    FILE *file = tmpfile();
    fl_csv *csv = fl_csv_of_frames(dup(fileno(file)));
    fl_csv_add_frame(csv, &(fl_scored_frame){.index = 1200,
                                             .time_s = 0.002048,
                                             .mode = 7,
                                             .power_db = -0.25,
                                             .snr_db = -1e-9,
                                             .metric_sum = 1e20,
                                             .metric_threshold = 2.5,
                                             .snr_estimate_db = 9.9999999,
                                             .locked = true,
                                             .bit_errors = NAN});
    assert_file_holds(csv, file,
                      FL_FRAMES_CSV_OPENING
                      "snr_estimate_db,locked,delivered,bit_errors,metric_threshold\n"
                      "1200,0.002048,8psk-tcm,-0.25,0,1e+20,10,1,0,,2.5\n");
}

static void text_stays_text(void **state)
{
    FILE *file = tmpfile();
    fl_csv *csv = fl_csv_of_events(dup(fileno(file)));
    fl_csv_add_happening(csv,
                         &(fl_happening){.time_s = 1,
                                         .frame = 2,
                                         .detail = fl_plain_phrase("\t=SUM(1,\"2\")"),
                                         .reason = fl_plain_phrase("a\r\n\033[é\xff\xc2\x9b.")});
    assert_file_holds(csv, file,
                      FL_EVENTS_CSV_OPENING
                      "\n1,2,timeline,scripted,\"' =SUM(1,\"\"2\"\")\",a   [é? .\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_short_and_gaps_are_empty),
        cmocka_unit_test(text_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
