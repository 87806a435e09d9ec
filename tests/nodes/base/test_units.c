#include "tests/support/check.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/base/units.h"

typedef struct {
    const char *text;
    fl_unit unit;
    double value;
} example;

static void reads_what_people_type(void **state)
{
    static const example examples[] = {
        {"10 dB", FL_UNIT_DB, 10},          {"10db", FL_UNIT_DB, 10},
        {"\u22123dB", FL_UNIT_DB, -3},      {" +.5\u00a0dB ", FL_UNIT_DB, 0.5},
        {"90\u00b0", FL_UNIT_DEGREES, 90},  {"1.57rad", FL_UNIT_DEGREES, 1.57 * (180 / M_PI)},
        {"500us", FL_UNIT_SECONDS, 500e-6}, {"500\u00b5s", FL_UNIT_SECONDS, 500e-6},
        {"4.1ms", FL_UNIT_SECONDS, 0.0041}, {"2min", FL_UNIT_SECONDS, 120},
        {"0", FL_UNIT_SECONDS, 0},          {"1e6Bd", FL_UNIT_BAUD, 1e6},
        {"9.6 KBD", FL_UNIT_BAUD, 9600},    {"1mHz", FL_UNIT_HERTZ, 1e-3},
        {"1MHz", FL_UNIT_HERTZ, 1e6},       {"7%", FL_UNIT_RATIO, 0.07},
        {"1E-5", FL_UNIT_RATIO, 1e-5},      {"2.5Mbit/s", FL_UNIT_BPS, 2.5e6},
    };
    for (const example *e = examples; e < examples + FL_COUNT(examples); e++) {
        fl_error error;
        double value = NAN;
        assert_true(fl_quantity_parse(e->text, e->unit, &value, &error));
        assert_near(value, e->value, 0);
    }
}

static void names_the_cause_of_a_refusal(void **state)
{
    static const struct {
        const char *text;
        fl_unit unit;
        const char *cause;
    } examples[] = {
        {"10", FL_UNIT_DB, "needs a unit"},       {"0", FL_UNIT_DB, "needs a unit"},
        {"10dBm", FL_UNIT_DB, "wrong unit"},      {"10Hz", FL_UNIT_SECONDS, "wrong unit"},
        {"1,5s", FL_UNIT_SECONDS, "comma"},       {"1mhz", FL_UNIT_HERTZ, "ambiguous"},
        {"1MBps", FL_UNIT_BPS, "wrong unit"},     {"1e999s", FL_UNIT_SECONDS, "too large"},
        {"nan", FL_UNIT_NONE, "is not"},          {"", FL_UNIT_DB, "is not"},
        {"1s 2s", FL_UNIT_SECONDS, "wrong unit"}, {".s", FL_UNIT_SECONDS, "is not"},
    };
    for (size_t i = 0; i < FL_COUNT(examples); i++) {
        fl_error error;
        double value;
        assert_false(fl_quantity_parse(examples[i].text, examples[i].unit, &value, &error));
        assert_non_null(strstr(error.message, examples[i].cause));
    }
}

static void whole_numbers_keep_all_64_bits(void **state)
{
    fl_error error;
    uint64_t value;
    assert_true(fl_whole_parse("18446744073709551615", &value, &error) && value == UINT64_MAX);
    assert_true(fl_whole_parse("1e6", &value, &error) && value == 1000000);
    assert_true(fl_whole_parse("010", &value, &error) && value == 10);
    assert_true(fl_whole_parse("0xff", &value, &error) && value == 255);
    static const char *const bad[] = {"18446744073709551616", "-1", "1.5", "1e19", "3dB", ""};
    for (size_t i = 0; i < FL_COUNT(bad); i++)
        assert_false(fl_whole_parse(bad[i], &value, &error));
}

static void writes_the_shortest_text(void **state)
{
    static const example examples[] = {
        {"20ms", FL_UNIT_SECONDS, 0.02},  {"0s", FL_UNIT_SECONDS, 0},
        {"3600s", FL_UNIT_SECONDS, 3600}, {"1.5MBd", FL_UNIT_BAUD, 1.5e6},
        {"0.05Hz", FL_UNIT_HERTZ, 0.05},  {"-12.25dB", FL_UNIT_DB, -12.25},
        {"7%", FL_UNIT_RATIO, 0.07},      {"0%", FL_UNIT_RATIO, 0},
        {"1.5e-9", FL_UNIT_NONE, 1.5e-9}, {"0.30000000000000004", FL_UNIT_NONE, 0.1 + 0.2},
    };
    for (const example *e = examples; e < examples + FL_COUNT(examples); e++)
        assert_string_equal(fl_quantity_format(e->value, e->unit).text, e->text);
    assert_string_equal(fl_quantity_round(0.99996, FL_UNIT_SECONDS, 3).text, "1s");
}

static void what_is_written_reads_back_exactly(void **state)
{
    double value = 1e-40;
    for (int i = 0; i < 4000; i++) {
        value *= -1.047;
        const fl_unit unit = (fl_unit)(i % (FL_UNIT_RATIO + 1));
        fl_error error;
        double back = NAN;
        assert_true(fl_quantity_parse(fl_quantity_format(value, unit).text, unit, &back, &error));
        assert_near(back, value, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_what_people_type),
        cmocka_unit_test(names_the_cause_of_a_refusal),
        cmocka_unit_test(whole_numbers_keep_all_64_bits),
        cmocka_unit_test(writes_the_shortest_text),
        cmocka_unit_test(what_is_written_reads_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
