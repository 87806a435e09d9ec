#include <string.h>

#include "nodes/base/memory.h"
#include "tests/support/check.h"
#include "tools/radio/sigmf/metadata.h"

#define WITH(fields) "{\"global\": {\"core:datatype\": \"cu8\"" fields "}"

static const char full[] =
    "\xef\xbb\xbf{\"annotations\": [{\"core:comment\": \"]}\"}, {}, 7 ],\r\n"
    " \"captures\": [{\"core:sample_start\": 1e2, \"core:header_bytes\": 4}, {}],\n"
    " \"global\": {\"core:datatype\": \"ci16_be\", \"core:sample_rate\": 2.4e6,\n"
    "   \"core:offset\": 90, \"core:trailing_bytes\": null,\n"
    "   \"core:extensions\": [{\"name\": \"antenna\", \"optional\": true}]}}";

/* From a copy with nothing after it, so that a sanitiser sees any read past the end. */
static fl_sigmf *parse(const char *text, size_t size, fl_error *error)
{
    char *copy = memcpy(fl_alloc(size, 1), text, size);
    fl_sigmf *recording = fl_sigmf_parse(copy, size, error);
    free(copy);
    return recording;
}

static void fields_are_read_in_any_order(void **state)
{
    fl_sigmf *recording = parse(full, strlen(full), &(fl_error){0});
    assert_non_null(recording);
    assert_true(recording->format.kind == 'i' && recording->format.big_endian);
    assert_int_equal(fl_sample_bytes(recording->format), 4);
    assert_true(recording->sample_rate_hz == 2400000);
    assert_int_equal(recording->header_count, 1);
    assert_int_equal(recording->headers[0].sample, 10);
    assert_int_equal(recording->headers[0].bytes, 4);
    fl_sigmf_free(recording);
}

static void text_cut_anywhere_is_refused(void **state)
{
    for (size_t size = 0; size < strlen(full); size++) {
        fl_error error;
        assert_null(parse(full, size, &error));
        assert_int_equal(error.status, FL_BAD_INPUT);
    }
}

static void faults_are_named(void **state)
{
    static const char *const cases[][2] = {
        {"[]", "a JSON object"},
        {"{}", "no \"global\""},
        {"{3: 4}", "a quoted name"},
        {"{\"global\": {}}", "no core:datatype"},
        {"{\"global\": {\"core:datatype\": \"rf32_le\"}}", "not a format of complex samples"},
        {WITH("") "}}", "more after the end"},
        {WITH("") ",\n\"annotations\": [{},\n{\"a\": nope}]}", "line 3: "},
        {WITH("") ", \"captures\": {}}", "must be an array"},
        {WITH("") ", \"captures\": [{}, {\"core:sample_start\": -1}]}", "capture 2: "},
        {WITH(", \"core:sample_rate\": \"1e6\"") "}", "core:sample_rate"},
        {WITH(", \"core:num_channels\": 2") "}", "core:num_channels"},
        {WITH(", \"core:offset\": 1e300") "}", "core:offset"},
        {WITH(", \"core:dataset\": \"../x\"") "}", "same folder"},
        {WITH(", \"core:metadata_only\": true") "}", "no samples"},
        {WITH(", \"core:extensions\": [{\"name\": \"x\", \"optional\": false}]") "}", "'x'"},
        {WITH(", \"core:extensions\": [{\"name\": \"fadelink\", \"version\": \"2.0.0\"}]") "}",
         "version 2.0.0"},
    };
    for (size_t i = 0; i < FL_COUNT(cases); i++) {
        fl_error error;
        assert_null(parse(cases[i][0], strlen(cases[i][0]), &error));
        if (!strstr(error.message, cases[i][1]))
            fail_msg("%s gave: %s", cases[i][0], error.message);
    }
}

static fl_sigmf *parse_long_list(const char *key, fl_error *error)
{
    char *list = fl_format("{\"a\": \"%*s\"}", 1 << 20, "");
    char *text =
        fl_format(WITH("") ", \"%s\": [%s,%s,%s,%s,%s]}", key, list, list, list, list, list);
    fl_sigmf *recording = parse(text, strlen(text), error);
    free(list);
    free(text);
    return recording;
}

static void only_annotations_may_be_without_number(void **state)
{
    fl_error error;
    fl_sigmf *recording = parse_long_list("annotations", &error);
    assert_non_null(recording);
    fl_sigmf_free(recording);
    assert_null(parse_long_list("captures", &error));
    assert_non_null(strstr(error.message, "4 MiB"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_are_read_in_any_order),
        cmocka_unit_test(text_cut_anywhere_is_refused),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(only_annotations_may_be_without_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
