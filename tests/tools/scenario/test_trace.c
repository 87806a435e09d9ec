#include "tests/tools/scenario/fixture.h"

static const char *scenario_with(const char *table, const char *keys)
{
    static char text[256];
    write_text("t.csv", table);
    snprintf(text, sizeof text, "timeline: {trace: {file: t.csv, %s%s}}",
             strstr(keys, "sets") ? "" : "sets: snr, ", keys);
    return text;
}

/* Each row is a table and the trace's keys. All say: 12.5 at 0s, -3 at 1s and 8 at 2s. */
static void every_form_gives_the_same_trace(void **state)
{
    static const char *const named = "column: SNR, time: Time";
    const char *const rows[][2] = {
        {"time,snr\n0,12.5\n1,-3\n2,8\n", ""},
        {"\ufefftime;snr\r\n0,0;12,5\r\n1,0;\u22123\r\n2,0;8", named},
        {"0\t12,5\r1\t-3\r2\t8\r", ""},
        {"0,0 12,5\n1,0 -3,0\n2,0 8,0\n", ""},
        {"   0.0000000e+00   1.2500000e+01\n   1.0e+00  -3.0e+00\n   2.0e+00   8.0e+00\n", ""},
        {"\"Time\",\"SNR\"\n\"0\",\"12,5\"\n\"1\",\"-3\"\n\"2\",\"8\"\n", named},
        {"sep=;\nDrive 7, 2019\nRate;1000\n\n TIME ; snr \n0;12.5\n;\n\n1;-3\n# stop\n2;8\n",
         named},
        {"Drive test\n0,12.5\n1,-3\n2,8\n", ""},
        {"# made by numpy\n# time snr\n0 12.5\n1 -3\n2 8\n", named},
        {"Time (ms)  SNR (dB)\n500 12.5\n1500 -3\n2500 8\n", named},
        {"snr_db,time_us\n12.5,0\n-3,1e6\n8,2e6\n", ""},
        {",time,note,snr\n0,0,\"a,\n\"\"b\"\"\",12.5\n1,1,caf\xe9,-3\n2,2,5\" x,8\n", ""},
        {"0,1\n0,12.5\n0.5,\n0.6,-\n0.7,NaN\n1,-3\n1,N/A\n1.5,#N/A\n1.7\n2,8\n", ""},
        {"0s,12.5 dB\n1000ms,-3dB\n2 sec,8dB\n", ""},
        {"5,12.5\n105,-3\n205,8\n", "speed: 100"},
        {"x,12.5,0\ny,-3,1\nz,8,2\n", "column: 2, time: 3"},
        {"SNR\n12,5\n-3\n8\n", "interval: 1s"},
        {"12.5\nNaN\n-3\n\"\"\n8\n", "interval: 500ms"},
        {"1576499225.123456,12.5\n1576499226.123456,-3\n1576499227.123456,8\n", ""},
        {"1576499225123,12.5\n1576499226123,-3\n1576499227123,8\n", ""},
        {"1576499225123456789,12.5\n1576499226123456789,-3\n1576499227123456789,8\n", ""},
        {"2020-02-29T23:59:59.5Z,12.5\n2020-03-01T01:00:00.5+01:00,-3\n"
         "2020-02-29T18:30:01.500-0530,8\n",
         ""},
        {"2019.12.31_23.59.59,12.5\n2020.01.01_00.00.00,-3\n2020.01.01_00.00.01,8\n", ""},
        {"20191216122759,12.5\n20191216122800,-3\n20191216122801,8\n", ""},
        {"time snr\n2019-12-16 12:27:05 12.5\n2019-12-16 12:27:06 -3\n2019-12-16 12:27:07 8\n", ""},
        {"16-Dec-2019 12:27:05,12.5\n16-Dec-2019 12:27:06,-3\n16-Dec-2019 12:27:07,8\n", ""},
        {"1/2/2024 11:59:59 AM,12.5\n1/2/2024 12:00:00 PM,-3\n1/2/2024 12:00:01 PM,8\n", ""},
        {"1/12/2024 23:59:59,12.5\n1/13/2024 0:00:00,-3\n1/13/2024 0:00:01,8\n", ""},
        {"1/2/2024 23:59:59,12.5\n2/2/2024 0:00:00,-3\n2/2/2024 0:00:01,8\n", "dates: day-first"},
        {"23:59:59,12.5\n00:00:00,-3\n00:00:01,8\n", ""},
        {"27:59.0,12.5\n28:00.0,-3\n28:01.0,8\n", ""},
        {"12:27,12.5\n12:28,-3\n12:29,8\n", "time_unit: min, speed: 60"},
        {"Date,Time,SNR\n2020-01-01,9:00:00,12.5\n2020-01-02,9:00:00,-3\n2020-01-03,9:00:00,8\n",
         "speed: 86400"},
        {"43815.5,12.5\n43815.75,-3\n43816,8\n", "time_unit: d, speed: 21600"},
        {"\"999.0\",12.5\n\"1,000.0\",-3\n\"1,001\",8\n", ""},
        {"999;12,5\n1.000;-3\n1.001;8\n", "decimal: comma"},
        {"t,offset (kHz)\n0,0.0125\n1,-0.003\n2,8Hz\n", "sets: frequency_offset"},
        {"0,12500\n1,-3000\n2,8000\n", "sets: frequency_offset, unit: mHz"},
    };
    static const uint64_t offsets[] = {0, 1000000, 2000000};
    static const double values[] = {12.5, -3, 8};
    for (size_t i = 0; i < FL_COUNT(rows); i++) {
        fl_scenario *scenario = load(scenario_with(rows[i][0], rows[i][1]), NULL);
        const Fadelink__Trace *trace = scenario->timeline[0]->trace;
        bool same = trace->n_values == 3;
        for (size_t k = 0; same && k < 3; k++)
            same = trace->offset_samples[k] == offsets[k] && trace->values[k] == values[k];
        if (!same)
            fail_msg("misread:\n%s", rows[i][0]);
        fl_scenario_free(scenario);
    }
}

static void what_is_wrong_or_ambiguous_is_refused(void **state)
{
    static const char *const rows[][3] = {
        {"time,snr\n0,1\n2,1\n1,1\n", "", "t.csv:4: time runs backward"},
        {"12:00:00,1\n11:00:00,1\n", "", "t.csv:2: time runs backward"},
        {"time,snr\n0,1\n1,low\n", "", "t.csv:3: snr: 'low' is not a level in dB"},
        {"time,snr\n0,low\n1,2\n", "", "t.csv:2: snr: 'low'"},
        {"0,1\ntime,snr\n1,2\n", "", "t.csv:2: 'time' is not a time"},
        {"time,snr\n0,-9999\n", "", "t.csv:2: snr: -9999dB is out of range"},
        {"time,snr\n0,12,5\n1,3,5\n", "", "t.csv:2: this row has 3 cells"},
        {"time,snr,cqi\n0,12,5\n1,1", "", "t.csv:3: this row has only 2"},
        {"time rsrp snr cqi\n0 1 2 3\n1 2 3\n2 1 2 3\n", "", "t.csv:3: this row has only 3"},
        {"time,SNR\n0,1\n", "column: SRN",
         "s.yaml:1: t.csv: unknown column 'SRN'; did you mean 'SNR'?"},
        {"time,snr,snr\n0,1,2\n", "column: snr", "2 columns are named 'snr'"},
        {"0,1\n", "column: snr", "no header"},
        {"0,1\n", "column: 3", "no column '3'"},
        {"frame,snr\n0,1\n", "", "no one column is clearly the time"},
        {"0,1\n1,2\n", "interval: 1s", "no one column clearly holds the values"},
        {"time,snr\n0,-\n1,-\n", "", "has no values"},
        {"", "", "no rows"},
        {"PK\3\4", "", "workbook"},
        {"1.5765E+09,1\n1.5765E+09,2\n1.5765E+09,3\n", "", "every row has the same time"},
        {"45323.416667,1\n45323.416678,2\n45324.416690,3\n", "", "day numbers"},
        {"1/2/2024 9:00,1\n2/2/2024 9:00,2\n", "", "dates are ambiguous"},
        {"12:27,1\n12:28,2\n", "", "'12:27' is ambiguous"},
        {"0\t1,250\n1\t1,500\n", "sets: frequency_offset", "t.csv:1: '1,250' is ambiguous"},
        {"0;12,5\n1;1.250\n", "sets: frequency_offset", "t.csv:2: '1.250' is ambiguous"},
        {"0;1,250\n1;1,250.5\n", "sets: frequency_offset", "t.csv:1: '1,250' is ambiguous"},
        {"2020-01-01T00:00:00Z,1\n2020-01-01T01:00:00,2\n", "", "t.csv:2: "},
        {"2019-02-28,1\n2019-02-29,2\n", "", "t.csv:2: "},
        {"0,1\n", "sets: mode", "unknown numeric setting 'mode'"},
        {"0,1\n", "time: 1, interval: 1s", "not both"},
    };
    for (size_t i = 0; i < FL_COUNT(rows); i++)
        assert_refused(scenario_with(rows[i][0], rows[i][1]), NULL, rows[i][2]);
    assert_refused("timeline:\n- trace: {file: gone.csv, sets: snr}", NULL,
                   "s.yaml:2: cannot read gone.csv: No such file");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_trace),
        cmocka_unit_test(what_is_wrong_or_ambiguous_is_refused),
    };
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
