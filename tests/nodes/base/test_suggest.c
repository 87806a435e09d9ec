#include "tests/support/check.h"

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"

static const char *const names[] = {"snr", "loss", "frequency_offset", "feedback_loss"};

static void finds_slips_and_abbreviations(void **state)
{
    static const char *const pairs[][2] = {
        {"srn", "snr"},
        {"SNR", "snr"},
        {"snr_db", "snr"},
        {"los", "loss"},
        {"offset", "frequency_offset"},
        {"feedback-los", "feedback_loss"},
    };
    for (size_t i = 0; i < FL_COUNT(pairs); i++)
        assert_string_equal(fl_nearest_name(pairs[i][0], names, FL_COUNT(names)), pairs[i][1]);
}

static void lists_the_choices_when_none_is_near(void **state)
{
    fl_error error;
    assert_false(fl_fail_unknown(&error, "key", "weather", names, 2));
    assert_string_equal(error.message, "unknown key 'weather'; choose from snr, loss");
    assert_false(fl_fail_unknown(&error, "key", "lsos", names, 2));
    assert_string_equal(error.message, "unknown key 'lsos'; did you mean 'loss'?");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_slips_and_abbreviations),
        cmocka_unit_test(lists_the_choices_when_none_is_near),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
